import type { AppRules } from "#test/app-rules.ts";
import { followOwners } from "../feature.ts";
import { ssoEntitlements } from "../guards.ts";
import { rememberRemovals } from "../joining.ts";

export const appRules: AppRules = {
  points: [ssoEntitlements],
  builtIn: [rememberRemovals, followOwners],
};
