import type { AppRules } from "#test/app-rules.ts";
import { untilEnrolled, untilShown } from "../required.ts";

export const appRules: AppRules = { builtIn: [untilEnrolled, untilShown] };
