import type { AppRules } from "#test/app-rules.ts";
import { followMembers } from "../feature.ts";

export const appRules: AppRules = { builtIn: [followMembers] };
