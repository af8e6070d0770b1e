import type { AppRules } from "#test/app-rules.ts";
import { orgDeletionChecks } from "../deletion.ts";
import { membershipRules } from "../membership-rules.ts";

export const appRules: AppRules = { points: [membershipRules, orgDeletionChecks] };
