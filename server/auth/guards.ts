// The guards that protect a procedure, and the checks for sudo mode.
import { z } from "zod";
import { m } from "#messages/auth/en.ts";
import {
  bareProcedure,
  publicProcedure,
  type RequestContext,
  withAppErrors,
} from "../platform/trpc.ts";
import {
  adminsOnly,
  emailNotVerified,
  notWhileImpersonating,
  reauthRequired,
  secondFactorReauthRequired,
} from "./errors.ts";
import {
  noteRejection,
  readCredential,
  requireLiveCaller,
  requireNoPendingStep,
} from "./sessions/authenticate.ts";
import type { Caller, CheckedCaller, CheckedContext } from "./sessions/caller.ts";
import { extendLimit, requireWholeAccount } from "./sessions/org-limit.ts";
import { runAsCaller } from "./sessions/query-beside-check.ts";
import { guardStream } from "./sessions/recheck-streams.ts";
import { SignInService } from "./sign-in.ts";

const RECENT_SECONDS = 10 * 60;

function toContext(
  { container }: RequestContext,
  caller: Caller & { actorId?: string | null },
  credential: CheckedCaller["credential"],
) {
  const { userId, sessionId, takeNewToken } = caller;
  const own: Caller = { userId, sessionId, takeNewToken };
  const db = container.dbFor({ userId });
  return { ...own, credential, impersonatorId: caller.actorId ?? null, db };
}

/**
 * Needs a cookie, a bearer session token or a JWT, and adds `ctx.userId`, `ctx.db` and `ctx.credential`.
 * D1 confirms the session before a mutation starts, and before a query answers.
 */
export const protectedProcedure = bareProcedure.use((call) => {
  async function guard() {
    const credential = await readCredential(call.ctx);
    return runAsCaller(call, credential, async (caller, outgoing) => {
      const ctx = Object.assign(toContext(call.ctx, caller, credential.kind), outgoing);
      return guardStream(call, ctx.sessionId, await call.next({ ctx }));
    });
  }
  return withAppErrors(call, noteRejection(call, guard()));
});

/** For a login method. It takes the input `rememberMe`, and passes it to `SignInService`. */
export const signInProcedure = publicProcedure
  .input(z.object({ rememberMe: z.boolean({ error: m.mustBeBoolean }).optional() }))
  .use(({ ctx, input, next }) => {
    ctx.container.get(SignInService).defaults = { rememberMe: input.rememberMe !== false };
    return next();
  });

/** Accepts any valid session, even if its user has a required step to do. Logout uses it. */
export const anySessionProcedure = publicProcedure.use((call) => {
  async function guard() {
    const credential = await readCredential(call.ctx);
    const session = await requireLiveCaller(call, credential);
    const ctx = { ...toContext(call.ctx, session, credential.kind), session };
    return guardStream(call, session.sessionId, await call.next({ ctx }));
  }
  return noteRejection(call, guard());
});

/** Like `protectedProcedure`, but a query starts only after the check, and gets `ctx.session`. */
export const sessionProcedure = anySessionProcedure.use((call) => {
  requireNoPendingStep(call, call.ctx.session);
  return call.next();
});

/** Pass it to `.meta()` to reject an impersonating admin. `recentProcedure` has it already. */
export const NO_IMPERSONATION = { isUsersOwn: true };

/** Pass it to `.meta()` on a procedure that completes a required step, or lets the user leave. */
export const OPEN_DURING_STEPS = { isOpenDuringSteps: true };

/** Like `sessionProcedure`, and the user's email must be verified. */
export const verifiedProcedure = sessionProcedure.use(({ ctx, next }) => {
  if (!ctx.session.emailVerifiedAt) throw emailNotVerified();
  return next();
});

/** False for a JWT or an API key, which must never lead to a longer-lived or stronger credential. */
export function hasSessionToken({ session }: CheckedContext): boolean {
  return session.credential === "cookie" || session.credential === "bearer";
}

function isLately({ container }: CheckedContext, time?: Date | null): boolean {
  return !!time && time > container.inSeconds(-RECENT_SECONDS);
}

/** Sudo mode: the user proved who they are on this session, within ten minutes. */
export function isRecent(ctx: CheckedContext): boolean {
  const { actorId, authenticatedAt } = ctx.session;
  return hasSessionToken(ctx) && !actorId && isLately(ctx, authenticatedAt);
}

export function requireRecent(ctx: CheckedContext): void {
  if (ctx.session.actorId) throw notWhileImpersonating();
  requireWholeAccount(ctx);
  if (!isRecent(ctx)) throw reauthRequired();
}

/** Like `requireRecent`, but a user who has 2FA on must have used their second factor. */
export function requireRecentFactors(ctx: CheckedContext): void {
  const { secondFactorAt, hasSecondFactor, actorId } = ctx.session;
  if (hasSecondFactor && !actorId && !isLately(ctx, secondFactorAt))
    throw secondFactorReauthRequired();
  requireRecent(ctx);
}

export function requireSiteAdmin(ctx: CheckedContext): void {
  // Other services may hold the key that signs a JWT.
  if (!ctx.session.isSiteAdmin || !hasSessionToken(ctx)) throw adminsOnly();
  requireWholeAccount(ctx);
}

/** Requires sudo mode: a login or re-authentication in the last ten minutes. */
export const recentProcedure = sessionProcedure.meta(NO_IMPERSONATION).use(({ ctx, next }) => {
  requireRecent(ctx);
  return next();
});

/** Requires sudo mode and a verified email. For removing a login method that is no second factor. */
export const recentVerifiedProcedure = verifiedProcedure
  .meta(NO_IMPERSONATION)
  .use(({ ctx, next }) => {
    requireRecent(ctx);
    return next();
  });

/**
 * Requires sudo mode, with the second factor if 2FA is on. For adding a login method or weakening
 * 2FA. The email must be verified, so that nobody can plant a login method under another's email.
 */
export const recentMfaProcedure = verifiedProcedure
  .meta(NO_IMPERSONATION)
  .use(async ({ ctx, type, next }) => {
    requireRecentFactors(ctx);
    if (type === "mutation") await extendLimit(ctx);
    return next();
  });
