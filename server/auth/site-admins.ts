// The guard for admins, for features that must not import the admin feature.
import { m } from "#messages/auth/en.ts";
import type { Container } from "../platform/container.ts";
import { forbidden } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { hasSessionToken, sessionProcedure } from "./guards.ts";
import type { LiveSession } from "./sessions/lookup.ts";
import { requireWholeAccount } from "./sessions/org-limit.ts";

/** @deprecated Use `staffRows`, which costs no query, and which impersonation and other features ask too. */
export const staffChecks = new ExtensionPoint<
  (userId: string, container: Container, session?: LiveSession) => Promise<boolean>
>({ onlyOne: "staffChecks" });

export function notStaff(): Error {
  return forbidden(m.adminsOnly());
}

/** Lets a feature offer something to admins without depending on the feature that names them. */
export const staffProcedure = sessionProcedure.use(async ({ ctx, next }) => {
  const [check] = ctx.container.runtime.all(staffChecks);
  const isStaff = check ? await check(ctx.userId, ctx.container, ctx.session) : ctx.session.isStaff;
  // Other services may hold the key that signs a JWT.
  if (!isStaff || !hasSessionToken(ctx)) throw notStaff();
  requireWholeAccount(ctx);
  return next();
});
