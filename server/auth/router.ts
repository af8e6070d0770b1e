// The procedures for authentication, sessions and the audit log.
import { z } from "zod";
import { m } from "#messages/auth/en.ts";
import { sha256 } from "../platform/crypto.ts";
import { forbidden } from "../platform/errors.ts";
import { pageInput } from "../platform/paging.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { changeBy } from "./actor.ts";
import { AuditLog } from "./audit.ts";
import { AuthService } from "./auth-service.ts";
import {
  answerSignIn,
  clearSessionCookie,
  extendSessionCookie,
  OWN_SESSION_COOKIE,
  readDeviceCookie,
  rememberDevice,
} from "./cookies.ts";
import { notSignedIn } from "./errors.ts";
import {
  emailField,
  idField,
  idsField,
  nameField,
  passwordField,
  redirectField,
  tokenField,
} from "./fields.ts";
import {
  anySessionProcedure,
  hasSessionToken,
  NO_IMPERSONATION,
  OPEN_DURING_STEPS,
  protectedProcedure,
  sessionProcedure,
  signInProcedure,
} from "./guards.ts";
import { checkHuman, humanInput, humanProcedure } from "./human-check.ts";
import { findLink } from "./links/tokens.ts";
import { resendVerificationLink, verifyEmail } from "./links/verification.ts";
import { reclaimAccount } from "./login/by-proven-email.ts";
import { requestPasswordReset, resetPassword } from "./recovery/password-reset.ts";
import { findUndoLink } from "./recovery/undo-log.ts";
import { listKeepable, pickUnasked, planRecovery } from "./recovery/what-stays.ts";
import { sessions } from "./schema.ts";
import { SessionService } from "./session-service.ts";
import { findLiveSession } from "./sessions/live-session.ts";
import { replaceAnyToken } from "./sessions/new-token.ts";
import { isWithinLimit, requireWholeAccount } from "./sessions/org-limit.ts";
import { findCredential, readBearer } from "./sessions/read-credential.ts";
import { signUpFieldsInput } from "./sign-up-policy.ts";
import { TokenService } from "./token-service.ts";

const linkInput = z.object({ purpose: z.string().max(100), token: tokenField });

export const authProcedures = {
  register: signInProcedure
    .concat(humanProcedure("register"))
    .input(
      z.object({
        email: emailField,
        password: passwordField,
        name: nameField.optional(),
        inviteCode: tokenField.optional(),
        fields: signUpFieldsInput,
        redirect: redirectField,
      }),
    )
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await ctx.container.get(AuthService).register(input)),
    ),

  login: signInProcedure
    .input(humanInput.extend({ email: emailField, password: passwordField }))
    .mutation(async ({ ctx, input }) => {
      const afterFailures = await checkHuman(ctx.container, "login", input.turnstileToken);
      const attempt = { ...input, afterFailures, deviceCookie: readDeviceCookie(ctx) };
      return answerSignIn(ctx, await ctx.container.get(AuthService).login(attempt));
    }),

  reauthenticate: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .input(z.object({ password: passwordField.optional(), code: tokenField.optional() }))
    .mutation(async ({ ctx, input }) => {
      if (!hasSessionToken(ctx)) throw notSignedIn();
      const attempt = { ...input, email: ctx.session.email, deviceCookie: readDeviceCookie(ctx) };
      await ctx.container.get(AuthService).reauthenticate(ctx, attempt);
      return SUCCESS;
    }),

  /** The cheapest check of a credential: it asks KV for a session token, and nothing for a JWT. */
  whoAmI: protectedProcedure
    .meta({ mayBeStale: true })
    .query(({ ctx }) => ({ userId: ctx.userId })),

  logout: publicProcedure
    .use(async ({ ctx, next }) => {
      const result = await next();
      // A cookie whose session has ended is of no use to keep.
      const isDead =
        !result.ok && result.error.code === "UNAUTHORIZED" && readBearer(ctx) === undefined;
      // An impersonation that has expired leaves the admin's own session in this browser.
      const own = isDead && ctx.cookies.get(OWN_SESSION_COOKIE);
      const session = own && (await findLiveSession(ctx.container, { tokenHash: sha256(own) }));
      if (session) await ctx.container.get(SessionService).logout(session);
      if (result.ok || isDead) clearSessionCookie(ctx);
      return result;
    })
    .concat(anySessionProcedure)
    .mutation(async ({ ctx }) => {
      await ctx.container.get(SessionService).logout(ctx);
      return SUCCESS;
    }),

  verifyEmail: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      const credential = await findCredential(ctx);
      await verifyEmail(ctx.container, input.token, credential);
      return SUCCESS;
    }),

  /** For the reader of a verification link who did not sign up. */
  reclaim: signInProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await reclaimAccount(ctx.container, input.token)),
    ),

  resendVerification: anySessionProcedure
    .input(z.object({ redirect: redirectField }).optional())
    .mutation(async ({ ctx, input }) => {
      await resendVerificationLink(ctx.container, ctx.session, input?.redirect);
      return SUCCESS;
    }),

  requestPasswordReset: humanProcedure("mail")
    .input(z.object({ email: emailField, redirect: redirectField }))
    .mutation(async ({ ctx, input }) => {
      await requestPasswordReset(ctx.container, input.email, input.redirect);
      return SUCCESS;
    }),

  resetPassword: publicProcedure
    .input(
      z.object({
        token: tokenField,
        newPassword: passwordField,
        keep: idsField.optional(),
      }),
    )
    .mutation(async ({ ctx, input }) => {
      const account = await resetPassword(
        ctx.container,
        input.token,
        input.newPassword,
        input.keep,
      );
      rememberDevice(ctx, account);
      return SUCCESS;
    }),

  /** What the form of a reset link or an undo link can keep. Its `keep` takes the ids. */
  listKeepable: publicProcedure.input(linkInput).query(async ({ ctx: { container }, input }) => {
    const { purpose, token } = input;
    const link = purpose === "undo" ? await findUndoLink(container, token) : undefined;
    const { userId, email } = link ?? (await findLink(container, "reset-password", token)) ?? {};
    return userId && email ? listKeepable(container, { userId, email }, link) : [];
  }),

  /** What a reset link ends without asking, in words. */
  listResetLosses: publicProcedure
    .input(z.object({ token: tokenField }))
    .query(async ({ ctx: { container }, input }) => {
      const { userId, email } = (await findLink(container, "reset-password", input.token)) ?? {};
      if (!userId || !email) return [];
      const { items } = await planRecovery(container, { userId, email });
      return pickUnasked(items).map((it) => it.label);
    }),

  /** Checks an emailed link without using it up. */
  checkLink: publicProcedure.input(linkInput).query(async ({ ctx, input: { purpose, token } }) => {
    const link = await (purpose === "undo"
      ? findUndoLink(ctx.container, token)
      : findLink(ctx.container, purpose, token));
    return link ? { email: link.email } : null;
  }),

  /** Whether a link is for the caller's own account. Having the link shows only the inbox. */
  isOwnLink: anySessionProcedure
    .meta(NO_IMPERSONATION)
    .input(linkInput)
    .query(async ({ ctx, input }) => {
      const link = await findLink(ctx.container, input.purpose, input.token);
      return link?.userId === ctx.userId;
    }),

  issueTokens: sessionProcedure.meta(NO_IMPERSONATION).mutation(({ ctx }) => {
    // Or a stolen 15-minute token could be turned into a lasting one.
    if (!hasSessionToken(ctx)) throw notSignedIn();
    return ctx.container.get(TokenService).issueTokens(ctx);
  }),

  refreshToken: publicProcedure
    .input(z.object({ refreshToken: tokenField }))
    .mutation(async ({ ctx, input }) => {
      const { pair, renewed } = await ctx.container.get(TokenService).refresh(input.refreshToken);
      if (renewed) extendSessionCookie(ctx, renewed);
      return pair;
    }),
};

export const sessionRouter = router({
  list: sessionProcedure.query(({ ctx: { container, userId, sessionId, session } }) =>
    container
      .get(SessionService)
      .list(userId, sessionId, isWithinLimit(session, sessions.limitedToOrgId)),
  ),

  revoke: protectedProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ sessionId: idField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(SessionService).revoke(ctx, input.sessionId);
      return SUCCESS;
    }),

  /** A cookie gets a new token when its owner acts. This is how a bearer asks for one. */
  replaceToken: sessionProcedure.meta(NO_IMPERSONATION).mutation(async ({ ctx }) => {
    if (!hasSessionToken(ctx)) throw notSignedIn();
    // Or a script on the page could read what the cookie hides.
    if (ctx.credential === "cookie") throw forbidden(m.onlyBearer());
    const change = changeBy(ctx.container, ctx);
    const result = replaceAnyToken(ctx.container, change, ctx);
    await change.commit();
    return result.session!;
  }),

  revokeOthers: sessionProcedure.meta(NO_IMPERSONATION).mutation(async ({ ctx }) => {
    requireWholeAccount(ctx);
    return { count: await ctx.container.get(SessionService).revokeOthers(ctx) };
  }),
});

export const auditRouter = router({
  list: sessionProcedure.input(pageInput.prefault({})).query(({ ctx, input }) => {
    requireWholeAccount(ctx);
    return ctx.container.get(AuditLog).list(ctx.userId, input);
  }),
});
