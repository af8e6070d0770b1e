// The guard for admins, for features that must not import the admin feature.
import { m } from "#messages/auth/en.ts";
import { forbidden } from "../platform/errors.ts";
import { hasSessionToken, sessionProcedure } from "./guards.ts";
import { requireWholeAccount } from "./sessions/org-limit.ts";

export function notStaff(): Error {
  return forbidden(m.adminsOnly());
}

/** Lets a feature offer something to admins without depending on the feature that names them. */
export const staffProcedure = sessionProcedure.use(({ ctx, next }) => {
  // Other services may hold the key that signs a JWT.
  if (!ctx.session.isStaff || !hasSessionToken(ctx)) throw notStaff();
  requireWholeAccount(ctx);
  return next();
});
