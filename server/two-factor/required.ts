import { and, not, sql, type SQL } from "drizzle-orm";
import { requiredSteps } from "../auth/required-steps.ts";
import { identities } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import { hasSiteAdminRights } from "../auth/site-admins.ts";
import type { Runtime } from "../platform/container.ts";
import { SETUP_PAGE, setupRequired } from "./errors.ts";

/** The condition that `twoFactor.required` covers a row of `identities`. */
export function isRequired(runtime: Runtime): SQL | undefined {
  const { config } = runtime.app;
  if (config.twoFactor.required === "everyone") return sql`true`;
  if (config.twoFactor.required === "nobody") return undefined;
  return hasSiteAdminRights(runtime, identities.id);
}

/** The user must set it up. For an impersonation, the admin's own factor counts instead. */
export const untilEnrolled = requiredSteps.add({
  applies: (runtime, { isImpersonation }) =>
    sql`${and(isRequired(runtime) ?? sql`false`, not(isImpersonation), not(hasTwoFactors(runtime) ?? sql`true`))}`,
  page: SETUP_PAGE,
  refusal: () => setupRequired(),
});

/** And this very credential must have shown it, or enrolling would upgrade what an intruder holds. */
export const untilShown = requiredSteps.add({
  applies: (runtime, { hasShownSecondFactor }) =>
    sql`${and(isRequired(runtime) ?? sql`false`, not(hasShownSecondFactor))}`,
  page: SETUP_PAGE,
  refusal: () => setupRequired(true),
});
