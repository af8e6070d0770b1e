import { accountFeature } from "./account/feature.ts";
import { adminFeature } from "./admin/feature.ts";
import { apiKeysFeature } from "./api-keys/feature.ts";
import { emailCodesFeature } from "./email-codes/feature.ts";
import { magicLinksFeature } from "./magic-links/feature.ts";
import { mcpFeature } from "./mcp/feature.ts";
import { oauthFeature } from "./oauth/feature.ts";
import { oldPasswordsFeature } from "./old-passwords/feature.ts";
import { orgsFeature } from "./orgs/feature.ts";
import { passkeysFeature } from "./passkeys/feature.ts";
import { scimFeature } from "./scim/feature.ts";
import { selfTestFeature } from "./self-test/feature.ts";
import { ssoFeature } from "./sso/feature.ts";
import { turnstileFeature } from "./turnstile/feature.ts";
import { twoFactorFeature } from "./two-factor/feature.ts";

/** Every feature, in the order in which their extensions run. See docs/features.md. */
export const features = [
  selfTestFeature,
  accountFeature,
  orgsFeature,
  adminFeature,
  oauthFeature,
  oldPasswordsFeature,
  passkeysFeature,
  apiKeysFeature,
  mcpFeature,
  ssoFeature,
  scimFeature,
  turnstileFeature,
  twoFactorFeature,
  emailCodesFeature,
  magicLinksFeature,
  // Yours go here.
] as const;
