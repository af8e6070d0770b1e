import { z } from "zod";
import { m } from "#messages/account/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { clearSessionCookie, readDeviceCookie, rememberDevice } from "../auth/cookies.ts";
import { emailField, idField, passwordField, tokenField } from "../auth/fields.ts";
import {
  anySessionProcedure,
  NO_IMPERSONATION,
  OPEN_DURING_STEPS,
  recentMfaProcedure,
  recentProcedure,
  recentVerifiedProcedure,
  requireRecentFactors,
  sessionProcedure,
} from "../auth/guards.ts";
import { extendLimit } from "../auth/sessions/org-limit.ts";
import { findCredential } from "../auth/sessions/read-credential.ts";
import { invalidInput } from "../platform/errors.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { AccountDeletion } from "./deletion.ts";
import { EmailChange } from "./email-change.ts";
import { exportAccount } from "./export.ts";
import { PasswordChange } from "./password-change.ts";
import { Undo } from "./undo.ts";

export const accountRouter = router({
  changePassword: recentProcedure
    .input(z.object({ currentPassword: passwordField, newPassword: passwordField }))
    .mutation(async ({ ctx, input }) => {
      const current = {
        email: ctx.session.email,
        password: input.currentPassword,
        deviceCookie: readDeviceCookie(ctx),
      };
      rememberDevice(
        ctx,
        await ctx.container.get(PasswordChange).change(ctx, current, input.newPassword),
      );
      return SUCCESS;
    }),

  addPassword: recentMfaProcedure
    .input(z.object({ newPassword: passwordField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(PasswordChange).add(ctx.session, input.newPassword);
      return SUCCESS;
    }),

  removePassword: recentVerifiedProcedure.meta(OPEN_DURING_STEPS).mutation(async ({ ctx }) => {
    await ctx.container.get(PasswordChange).remove(ctx.session);
    return SUCCESS;
  }),

  changeEmail: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .input(z.object({ newEmail: emailField }))
    .mutation(async ({ ctx, input }) => {
      await requireRecentFactors(ctx);
      await extendLimit(ctx);
      await ctx.container.get(EmailChange).request(ctx.session, input.newEmail);
      return SUCCESS;
    }),

  pendingEmailChange: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => ctx.container.get(EmailChange).findPending(ctx.userId)),

  cancelEmailChange: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .mutation(async ({ ctx }) => {
      await ctx.container.get(EmailChange).cancel(ctx);
      return SUCCESS;
    }),

  confirmEmailChange: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      const credential = await findCredential(ctx);
      await ctx.container.get(EmailChange).confirm(input.token, credential);
      return SUCCESS;
    }),

  /** Looks at an undo link without using it. */
  undoPreview: publicProcedure
    .input(z.object({ token: tokenField }))
    .query(({ ctx, input }) => ctx.container.get(Undo).check(input.token)),

  undo: publicProcedure
    .input(
      z.object({
        token: tokenField,
        newPassword: passwordField,
        code: tokenField.optional(),
        assertion: z.unknown().optional(),
        keep: z.array(idField).optional(),
      }),
    )
    .mutation(async ({ ctx, input: { token, newPassword, ...answers } }) => {
      rememberDevice(ctx, await ctx.container.get(Undo).use(token, newPassword, answers));
      return SUCCESS;
    }),

  /** "This was me". It takes the link, so that no session can end it. */
  confirmItWasMe: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Undo).end(input.token);
      return SUCCESS;
    }),

  setLanguage: anySessionProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ locale: z.string() }))
    .mutation(async ({ ctx, input }) => {
      if (!ctx.container.config.i18n.locales.includes(input.locale))
        throw invalidInput({ locale: [m.languageNotOffered()] });
      const change = changeBy(ctx.container, ctx);
      const user = { id: ctx.userId, locale: ctx.session.locale };
      ctx.container.get(Accounts).saveLanguage(change, user, input.locale);
      await change.commit();
      return SUCCESS;
    }),

  export: recentProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => exportAccount(ctx.container, ctx.userId)),

  /** Passes whoever may export, and reads nothing. The download at /settings/export asks this. */
  checkExport: recentProcedure.meta(OPEN_DURING_STEPS).query(({ ctx }) => ({ userId: ctx.userId })),

  delete: recentProcedure.meta(OPEN_DURING_STEPS).mutation(async ({ ctx }) => {
    const deleteAt = await ctx.container.get(AccountDeletion).request(ctx);
    clearSessionCookie(ctx);
    return { ...SUCCESS, deleteAt };
  }),

  cancelDeletion: anySessionProcedure.meta(NO_IMPERSONATION).mutation(async ({ ctx }) => {
    await ctx.container.get(AccountDeletion).cancel(ctx.session);
    return SUCCESS;
  }),
});
