import Bowser from "bowser";

/** Such as "Firefox on macOS". */
function describeDevice(userAgent: string | null): string {
  if (!userAgent) return "Unknown device";
  const { browser, os } = Bowser.parse(userAgent);
  return [browser.name, os.name].filter(Boolean).join(" on ") || userAgent.slice(0, 40);
}

export function withDevice<T extends { userAgent: string | null }>(row: T): T & { device: string } {
  return { ...row, device: describeDevice(row.userAgent) };
}
