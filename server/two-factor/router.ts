import { z } from "zod";
import { m } from "#messages/two-factor/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { answerSignIn, rememberDevice } from "../auth/cookies.ts";
import { tokenField } from "../auth/fields.ts";
import {
  OPEN_DURING_STEPS,
  recentMfaProcedure,
  sessionProcedure,
  signInProcedure,
} from "../auth/guards.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { answerChallenge } from "./challenges.ts";
import {
  beginSetup,
  confirmSetup,
  disableTwoFactor,
  regenerateRecoveryCodes,
  twoFactorStatus,
} from "./enrolment.ts";
import { isKnownBrowser, rememberBrowser } from "./known-browsers.ts";

const codeField = tokenField.min(1, { error: m.enterACode });

export const twoFactorRouter = router({
  status: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => twoFactorStatus(ctx.container, ctx.session)),

  begin: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .mutation(({ ctx }) => beginSetup(ctx.container, ctx.session)),

  confirm: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .input(z.object({ code: codeField }))
    .mutation(async ({ ctx, input }) => {
      const result = await confirmSetup(ctx.container, ctx.session, input.code);
      // Turning it on voids every browser's proof. The codes must arrive even if renewing this one's fails.
      await ctx.container
        .get(Accounts)
        .require(ctx.userId)
        .then(
          (account) => rememberDevice(ctx, account),
          (error: unknown) => ctx.container.logError("device.remember_failed", error),
        );
      rememberBrowser(ctx, ctx.userId);
      return result;
    }),

  regenerateRecoveryCodes: recentMfaProcedure.mutation(async ({ ctx }) => ({
    recoveryCodes: await regenerateRecoveryCodes(ctx.container, ctx.session),
  })),

  disable: recentMfaProcedure.mutation(async ({ ctx }) => {
    await disableTwoFactor(ctx.container, ctx.session);
    return SUCCESS;
  }),

  verify: signInProcedure
    .input(z.object({ challenge: tokenField, code: codeField }))
    .mutation(async ({ ctx, input }) => {
      const signIn = await answerChallenge(ctx.container, input.challenge, input.code, (userId) =>
        isKnownBrowser(ctx, userId),
      );
      rememberBrowser(ctx, signIn.account.id);
      return answerSignIn(ctx, signIn);
    }),
});

withBodyLimit(AUTH_BODY_BYTES, twoFactorRouter);
