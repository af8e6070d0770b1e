import { accountFeature } from "./account/feature.ts";
import { adminFeature } from "./admin/feature.ts";
import { apiKeysFeature } from "./api-keys/feature.ts";
import { authFeature } from "./auth/feature.ts";
import { userName } from "./auth/session-data.ts";
import { signUpPolicy } from "./auth/sign-up-policy.ts";
import { declared } from "./env.ts";
import { listeners } from "./listeners.ts";
import { mcpFeature } from "./mcp/feature.ts";
import { oauthFeature } from "./oauth/feature.ts";
import { oldPasswordsFeature } from "./old-passwords/feature.ts";
import { orgsFeature } from "./orgs/feature.ts";
import { passkeysFeature } from "./passkeys/feature.ts";
import type { Config } from "./platform/config.ts";
import type { App } from "./platform/container.ts";
import { platformFeature } from "./platform/feature.ts";
import { jobHandlers } from "./platform/outbox/job.ts";
import { profileFeature } from "./profile/feature.ts";
import { scimFeature } from "./scim/feature.ts";
import { selfTestJob } from "./self-test/job.ts";
import { sessionData } from "./session-data.ts";
import { signUp } from "./sign-up.ts";
import { ssoFeature } from "./sso/feature.ts";
import { turnstileFeature } from "./turnstile/feature.ts";
import { twoFactorFeature } from "./two-factor/feature.ts";

/** Gathers what the features plug in: listeners, jobs, sweep steps and the like. */
export function createApp(config: Config): App {
  return {
    config,
    declared,
    clock: () => Date.now(),
    extensions: [
      ...platformFeature,
      ...authFeature,
      jobHandlers.add(selfTestJob),
      ...accountFeature,
      ...profileFeature,
      ...orgsFeature,
      ...adminFeature,
      ...oauthFeature,
      ...oldPasswordsFeature(config),
      ...passkeysFeature,
      ...apiKeysFeature(config),
      ...mcpFeature(config),
      ...ssoFeature(config),
      ...scimFeature(config),
      ...turnstileFeature,
      ...twoFactorFeature(config),
      ...listeners,
      signUpPolicy.add(signUp),
      userName.add(sessionData(config).user.name),
    ],
  };
}
