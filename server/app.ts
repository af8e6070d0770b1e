import { authFeature } from "./auth/feature.ts";
import { userName } from "./auth/session-data.ts";
import { signUpPolicy } from "./auth/sign-up-policy.ts";
import { declared } from "./env.ts";
import { features } from "./features.ts";
import { listeners } from "./listeners.ts";
import type { Config } from "./platform/config.ts";
import type { App } from "./platform/container.ts";
import { platformFeature } from "./platform/feature.ts";
import { gatherFeatures } from "./platform/worker/gather-features.ts";
import { profileFeature } from "./profile/feature.ts";
import { sessionData } from "./session-data.ts";
import { signUp } from "./sign-up.ts";

/** Gathers what the features plug in: listeners, jobs, sweep steps and the like. */
export function createApp(config: Config): App {
  const { extensions, variables } = gatherFeatures(features, config);
  return {
    config,
    declared: { ...declared, variables: { ...variables, ...declared.variables } },
    clock: () => Date.now(),
    extensions: [
      ...platformFeature,
      ...authFeature,
      ...profileFeature,
      ...extensions,
      ...listeners,
      signUpPolicy.add(signUp),
      userName.add(sessionData(config).user.name),
    ],
  };
}
