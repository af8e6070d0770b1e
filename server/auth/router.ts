import { z } from "zod";
import { pageInput } from "../platform/paging.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { AuditLog } from "./audit.ts";
import { AuthService } from "./auth-service.ts";
import {
  answerSignIn,
  clearSessionCookie,
  extendSessionCookie,
  readDeviceCookie,
  rememberDevice,
} from "./cookies.ts";
import { EmailTokens } from "./email-tokens.ts";
import { EmailVerification } from "./email-verification.ts";
import { notSignedIn } from "./errors.ts";
import { emailField, idField, nameField, passwordField, tokenField } from "./fields.ts";
import { anySessionProcedure, protectedProcedure, sessionProcedure } from "./guards.ts";
import { PasswordReset } from "./password-reset.ts";
import { SessionService } from "./session-service.ts";
import { TokenService } from "./token-service.ts";

export const authProcedures = {
  register: publicProcedure
    .input(
      z.object({
        email: emailField,
        password: passwordField,
        name: nameField.optional(),
        inviteCode: tokenField.optional(),
      }),
    )
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await ctx.container.get(AuthService).register(input)),
    ),

  login: publicProcedure
    .input(z.object({ email: emailField, password: passwordField }))
    .mutation(async ({ ctx, input }) => {
      const attempt = { ...input, deviceCookie: readDeviceCookie(ctx) };
      return answerSignIn(ctx, await ctx.container.get(AuthService).login(attempt));
    }),

  reauthenticate: sessionProcedure
    .input(z.object({ password: passwordField }))
    .mutation(async ({ ctx, input }) => {
      if (ctx.isJwt) throw notSignedIn();
      const attempt = { ...input, email: ctx.session.email, deviceCookie: readDeviceCookie(ctx) };
      await ctx.container.get(AuthService).reauthenticate(ctx, attempt);
      return SUCCESS;
    }),

  /** The cheapest check of a credential: it asks KV for a session token, and nothing for a JWT. */
  whoAmI: protectedProcedure.query(({ ctx }) => ({ userId: ctx.userId })),

  logout: anySessionProcedure.mutation(async ({ ctx }) => {
    await ctx.container.get(SessionService).logout(ctx);
    clearSessionCookie(ctx);
    return SUCCESS;
  }),

  verifyEmail: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(EmailVerification).verify(input.token);
      return SUCCESS;
    }),

  resendVerification: anySessionProcedure.mutation(async ({ ctx }) => {
    await ctx.container.get(EmailVerification).resendLink(ctx.session);
    return SUCCESS;
  }),

  requestPasswordReset: publicProcedure
    .input(z.object({ email: emailField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(PasswordReset).request(input.email);
      return SUCCESS;
    }),

  resetPassword: publicProcedure
    .input(z.object({ token: tokenField, newPassword: passwordField }))
    .mutation(async ({ ctx, input }) => {
      const account = await ctx.container
        .get(PasswordReset)
        .complete(input.token, input.newPassword);
      rememberDevice(ctx, account);
      return SUCCESS;
    }),

  /** Looks at an emailed link without spending it. */
  checkLink: publicProcedure
    .input(z.object({ purpose: z.string(), token: tokenField }))
    .query(async ({ ctx, input }) => {
      const link = await ctx.container.get(EmailTokens).find(input.purpose, input.token);
      return link ? { email: link.email } : null;
    }),

  issueTokens: sessionProcedure.mutation(({ ctx }) => {
    // Or a stolen 15-minute token could be turned into a lasting one.
    if (ctx.isJwt) throw notSignedIn();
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
  list: sessionProcedure.query(({ ctx }) =>
    ctx.container.get(SessionService).list(ctx.userId, ctx.sessionId),
  ),

  revoke: protectedProcedure
    .input(z.object({ sessionId: idField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(SessionService).revoke(ctx, input.sessionId);
      return SUCCESS;
    }),

  revokeOthers: protectedProcedure.mutation(async ({ ctx }) => ({
    count: await ctx.container.get(SessionService).revokeOthers(ctx),
  })),
});

export const auditRouter = router({
  list: sessionProcedure
    .input(pageInput.prefault({}))
    .query(({ ctx, input }) => ctx.container.get(AuditLog).list(ctx.userId, input)),
});
