import { m } from "#messages/sso/en.ts";
import { readSessionCookie } from "../auth/cookies.ts";
import { emailNotVerified, notWhileImpersonating } from "../auth/errors.ts";
import { NO_IMPERSONATION, requireRecentFactors } from "../auth/guards.ts";
import { requireLiveCaller } from "../auth/sessions/authenticate.ts";
import { orgProcedure } from "../orgs/guards.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { AppError, forbidden } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { publicProcedure } from "../platform/trpc.ts";

/**
 * Says which organisations may use single sign-on, such as those on a paid plan. With none, all may.
 * @public
 */
export const ssoEntitlements = new ExtensionPoint<
  (orgId: string, container: Container) => boolean | Promise<boolean>
>();

export async function isEntitled(container: Container, orgId: string): Promise<boolean> {
  const answers = container.runtime.all(ssoEntitlements).map(async (may) => may(orgId, container));
  return (await Promise.all(answers)).every(Boolean);
}

export async function requireEntitled(container: Container, orgId: string): Promise<void> {
  if (!(await isEntitled(container, orgId))) throw forbidden(m.notEntitled());
}

/** Owners only, since whoever runs the provider can log in as any member who has linked it. */
export const asOwner = orgProcedure("org:secure").meta(NO_IMPERSONATION);

export const asOwnerInSudo = asOwner.use(async ({ ctx, next }) => {
  if (!ctx.session.emailVerifiedAt) throw emailNotVerified();
  requireRecentFactors(ctx);
  return next();
});

/** Adds the browser's own session, if it has one. An impersonator may not go to a provider. */
export const withAnyCaller = publicProcedure.use(async (call) => {
  const tokenHash = sha256(readSessionCookie(call.ctx) ?? "");
  const find = () =>
    requireLiveCaller(call, { kind: "cookie", tokenHash }).catch((error: unknown) => {
      if (!(error instanceof AppError && error.reason === "NOT_SIGNED_IN")) throw error;
      return undefined;
    });
  const caller = readSessionCookie(call.ctx) ? await find() : undefined;
  if (caller?.actorId) throw notWhileImpersonating();
  return call.next({ ctx: { caller } });
});
