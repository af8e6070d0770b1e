import { readTargetSettings } from "../lib/target-settings.ts";

const ISSUERS = {
  google: "https://accounts.google.com",
  github: "https://github.com/login/oauth",
  apple: "https://appleid.apple.com",
};
const MICROSOFT_NAMES = [
  "microsoft",
  "microsoft-entra-id",
  "azure-ad",
  "azure",
  "windowslive",
  "waad",
];

/** The issuers that need no `--provider`, by other systems' names for them. */
export async function listIssuers(isRemote: boolean): Promise<Record<string, string>> {
  const { MICROSOFT_URL: url, MICROSOFT_TENANT: tenant } = await readTargetSettings(isRemote);
  // The feature may have been removed.
  if (typeof url !== "string" || typeof tenant !== "string") return ISSUERS;
  const microsoft = MICROSOFT_NAMES.map((name) => [name, `${url}/${tenant}/v2.0`] as const);
  return { ...ISSUERS, ...Object.fromEntries(microsoft) };
}
