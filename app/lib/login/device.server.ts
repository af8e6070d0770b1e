import Bowser from "bowser";
import { m } from "#messages/platform/en.ts";
import type { AuditEntry } from "#server/auth/audit.ts";

/** Such as "Firefox on macOS". */
function describeDevice(userAgent: string | null): string {
  if (!userAgent) return m.unknownDevice();
  const { browser, os } = Bowser.parse(userAgent);
  const [program, system] = [browser.name, os.name];
  return program && system
    ? m.programOnSystem({ program, system })
    : program || system || userAgent.slice(0, 40);
}

export function withDevice<T extends { userAgent: string | null; isImpersonation?: boolean }>(
  row: T,
): T & { device: string } {
  return {
    ...row,
    device: row.isImpersonation ? m.anAdministrator() : describeDevice(row.userAgent),
  };
}

/** For the activity log, where a revoked session's detail is its user agent. */
export function describeEntry(entry: AuditEntry): AuditEntry & { device: string } {
  const isDevice = entry.action === "session.revoked" && entry.detail;
  return withDevice(isDevice ? { ...entry, detailLabel: describeDevice(entry.detail) } : entry);
}
