// The keys that optional features add to cruz.config.ts. The build and the commands load the config,
// so the files that are listed here import none of a feature's code.
import { adminSettings } from "./admin/settings.ts";
import { apiKeysSettings } from "./api-keys/settings.ts";
import { emailCodesSettings } from "./email-codes/settings.ts";
import { magicLinksSettings } from "./magic-links/settings.ts";
import { mcpSettings } from "./mcp/settings.ts";
import { oauthSettings } from "./oauth/settings.ts";
import { oldPasswordsSettings } from "./old-passwords/settings.ts";
import { orgsSettings } from "./orgs/settings.ts";
import { passkeysSettings } from "./passkeys/settings.ts";
import { scimSettings } from "./scim/settings.ts";
import { ssoSettings } from "./sso/settings.ts";
import { turnstileSettings } from "./turnstile/settings.ts";
import { twoFactorSettings } from "./two-factor/settings.ts";

/** For settings of your own, use `defineSettings`, which needs no line here. */
export const featureSettings = [
  adminSettings,
  apiKeysSettings,
  emailCodesSettings,
  magicLinksSettings,
  mcpSettings,
  oauthSettings,
  oldPasswordsSettings,
  orgsSettings,
  passkeysSettings,
  scimSettings,
  ssoSettings,
  turnstileSettings,
  twoFactorSettings,
  // One line for each feature.
] as const;
