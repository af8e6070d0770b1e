import { z } from "zod";
import { m } from "#messages/account/en.ts";
import { changeBy } from "../auth/actor.ts";
import { clearSessionCookie, readDeviceCookie, rememberDevice } from "../auth/cookies.ts";
import { emailField, idsField, passwordField, tokenField } from "../auth/fields.ts";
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
import { saveLanguage } from "../auth/recovery/language.ts";
import { extendLimit } from "../auth/sessions/org-limit.ts";
import { findCredential } from "../auth/sessions/read-credential.ts";
import { invalidInput } from "../platform/errors.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { cancelDeletion, requestDeletion } from "./deletion.ts";
import {
  cancelEmailChange,
  confirmEmailChange,
  findPendingEmail,
  requestEmailChange,
} from "./email-change.ts";
import { exportAccount } from "./export.ts";
import { listOwnLosses } from "./own-losses.ts";
import { addPassword, changePassword, removePassword } from "./password-change.ts";
import { confirmItWasMe, previewUndo, undoChanges } from "./undo.ts";

export const accountRouter = router({
  listLosses: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => listOwnLosses(ctx.container, ctx.session)),

  changePassword: recentProcedure
    .input(z.object({ currentPassword: passwordField, newPassword: passwordField }))
    .mutation(async ({ ctx, input }) => {
      const current = {
        email: ctx.session.email,
        password: input.currentPassword,
        deviceCookie: readDeviceCookie(ctx),
      };
      rememberDevice(ctx, await changePassword(ctx.container, ctx, current, input.newPassword));
      return SUCCESS;
    }),

  addPassword: recentMfaProcedure
    .input(z.object({ newPassword: passwordField }))
    .mutation(async ({ ctx, input }) => {
      await addPassword(ctx.container, ctx.session, input.newPassword);
      return SUCCESS;
    }),

  removePassword: recentVerifiedProcedure.meta(OPEN_DURING_STEPS).mutation(async ({ ctx }) => {
    await removePassword(ctx.container, ctx.session);
    return SUCCESS;
  }),

  changeEmail: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .input(z.object({ newEmail: emailField }))
    .mutation(async ({ ctx, input }) => {
      requireRecentFactors(ctx);
      await extendLimit(ctx);
      await requestEmailChange(ctx.container, ctx.session, input.newEmail);
      return SUCCESS;
    }),

  pendingEmailChange: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => findPendingEmail(ctx.container, ctx.userId)),

  cancelEmailChange: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .mutation(async ({ ctx }) => {
      return { ...SUCCESS, hasChanged: await cancelEmailChange(ctx.container, ctx) };
    }),

  confirmEmailChange: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      const credential = await findCredential(ctx);
      await confirmEmailChange(ctx.container, input.token, credential);
      return SUCCESS;
    }),

  /** Looks at an undo link without using it. */
  undoPreview: publicProcedure
    .input(z.object({ token: tokenField }))
    .query(({ ctx, input }) => previewUndo(ctx.container, input.token)),

  undo: publicProcedure
    .input(
      z.object({
        token: tokenField,
        newPassword: passwordField,
        code: tokenField.optional(),
        assertion: z.unknown().optional(),
        keep: idsField.optional(),
      }),
    )
    .mutation(async ({ ctx, input: { token, newPassword, ...answers } }) => {
      rememberDevice(ctx, await undoChanges(ctx.container, token, newPassword, answers));
      return SUCCESS;
    }),

  /** "This was me". It takes the link, so that no session can end it. */
  confirmItWasMe: publicProcedure
    .input(z.object({ token: tokenField }))
    .mutation(async ({ ctx, input }) => {
      await confirmItWasMe(ctx.container, input.token);
      return SUCCESS;
    }),

  setLanguage: anySessionProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ locale: z.string().max(100) }))
    .mutation(async ({ ctx, input }) => {
      if (!ctx.container.config.i18n.locales.includes(input.locale))
        throw invalidInput({ locale: [m.languageNotOffered()] });
      const change = changeBy(ctx.container, ctx);
      const user = { id: ctx.userId, locale: ctx.session.locale };
      saveLanguage(ctx.container, change, user, input.locale);
      await change.commit();
      return SUCCESS;
    }),

  export: recentProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => exportAccount(ctx.container, ctx.userId)),

  /** Passes whoever may export, and reads nothing. The download at /settings/export asks this. */
  checkExport: recentProcedure.meta(OPEN_DURING_STEPS).query(({ ctx }) => ({ userId: ctx.userId })),

  delete: recentProcedure.meta(OPEN_DURING_STEPS).mutation(async ({ ctx }) => {
    const deleteAt = await requestDeletion(ctx.container, ctx);
    clearSessionCookie(ctx);
    return { ...SUCCESS, deleteAt };
  }),

  cancelDeletion: anySessionProcedure.meta(NO_IMPERSONATION).mutation(async ({ ctx }) => {
    await cancelDeletion(ctx.container, ctx.session);
    return SUCCESS;
  }),
});
