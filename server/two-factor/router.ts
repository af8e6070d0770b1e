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
import { Challenges } from "./challenges.ts";
import { Enrolment } from "./enrolment.ts";
import { isKnownBrowser, rememberBrowser } from "./known-browsers.ts";

const codeField = tokenField.min(1, { error: m.enterACode });

export const twoFactorRouter = router({
  status: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => ctx.container.get(Enrolment).status(ctx.session)),

  begin: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .mutation(({ ctx }) => ctx.container.get(Enrolment).begin(ctx.session)),

  confirm: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .input(z.object({ code: codeField }))
    .mutation(async ({ ctx, input }) => {
      const result = await ctx.container.get(Enrolment).confirm(ctx.session, input.code);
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
    recoveryCodes: await ctx.container.get(Enrolment).regenerateRecoveryCodes(ctx.session),
  })),

  disable: recentMfaProcedure.mutation(async ({ ctx }) => {
    await ctx.container.get(Enrolment).disable(ctx.session);
    return SUCCESS;
  }),

  verify: signInProcedure
    .input(z.object({ challenge: tokenField, code: codeField }))
    .mutation(async ({ ctx, input }) => {
      const signIn = await ctx.container
        .get(Challenges)
        .verify(input.challenge, input.code, (userId) => isKnownBrowser(ctx, userId));
      rememberBrowser(ctx, signIn.account.id);
      return answerSignIn(ctx, signIn);
    }),
});

withBodyLimit(AUTH_BODY_BYTES, twoFactorRouter);
