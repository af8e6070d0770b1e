import { eq, not } from "drizzle-orm";
import { m } from "#messages/admin/en.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import {
  forgetOwnSession,
  keepOwnSession,
  OWN_SESSION_COOKIE,
  readSessionCookie,
  replaceSessionCookie,
} from "../auth/cookies.ts";
import { accountBanned } from "../auth/errors.ts";
import { type SignedIn, toSignedIn } from "../auth/login/result.ts";
import { sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import { findLiveSession } from "../auth/sessions/live-session.ts";
import { readBearer } from "../auth/sessions/read-credential.ts";
import { isUnchanged } from "../auth/sign-in.ts";
import { Change } from "../platform/change.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import type { RequestContext } from "../platform/trpc.ts";
import { admins } from "./schema.ts";
import { requireAccountOf } from "./user-directory.ts";

/** A browser keeps the admin's own session in a second cookie, so the new token never leads back to it. */
export async function impersonate(
  ctx: RequestContext & Caller & { session: CheckedCaller },
  userId: string,
  reason: string,
): Promise<SignedIn> {
  const { container } = ctx;
  const account = await requireAccountOf(container, userId);
  const change = changeBy(container, ctx)
    .require(not(hasRow(admins, eq(admins.userId, userId))), () =>
      forbidden(m.cannotImpersonateAdmin()),
    )
    .require(isUnchanged(account), accountBanned);
  container
    .get(AuditLog)
    .recordBy(change, ctx.userId, { userId, action: "admin.impersonated", detail: reason });
  const session = await container.get(SessionService).createSession(
    {
      userId,
      currentOrgId: null,
      actorId: ctx.userId,
      actorSessionId: ctx.sessionId,
      // Under a two-factor rule, it is the admin's own factor that counts.
      secondFactorAt: ctx.session.secondFactorAt,
      // Its cookie must not outlive the browser if the admin's own would not.
      isBrief: !!ctx.session.isBrief,
    },
    change,
  );
  if (ctx.takeNewToken) {
    if (ctx.session.credential === "cookie") keepOwnSession(ctx, ctx.session);
    replaceSessionCookie(ctx, session);
  }
  return toSignedIn({ account, session });
}

/** It takes no guard, since the way back must work after the hour is up. Gives the user who was impersonated. */
export async function stopImpersonating(ctx: RequestContext): Promise<string | null> {
  const { container, cookies } = ctx;
  const find = (token = "") => findLiveSession(container, { tokenHash: sha256(token) });
  const ownToken = cookies.get(OWN_SESSION_COOKIE) ?? "";
  const [current, own] = await Promise.all([
    find(readBearer(ctx) ?? readSessionCookie(ctx)),
    find(ownToken),
  ]);
  if (current?.actorId) {
    const change = new Change(container);
    container.get(SessionService).end(change, eq(sessions.id, current.sessionId));
    container.get(AuditLog).recordBy(change, current.actorId, {
      userId: current.userId,
      action: "admin.stopped-impersonating",
    });
    await change.commit();
  }
  if (own) replaceSessionCookie(ctx, { ...own, token: ownToken });
  forgetOwnSession(ctx);
  return current?.actorId ? current.userId : null;
}
