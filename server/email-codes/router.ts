import { z } from "zod";
import { m } from "#messages/email-codes/en.ts";
import { answerSignIn } from "../auth/cookies.ts";
import { emailField, tokenField } from "../auth/fields.ts";
import { signInProcedure } from "../auth/guards.ts";
import { humanProcedure } from "../auth/human-check.ts";
import { findCredential } from "../auth/sessions/read-credential.ts";
import { signUpFieldsInput } from "../auth/sign-up-policy.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { router } from "../platform/trpc.ts";
import {
  CHALLENGE_COOKIE,
  CODE_MINUTES,
  requestEmailCode,
  verifyEmailCode,
} from "./email-codes.ts";

export const emailCodeRouter = router({
  request: humanProcedure("mail")
    .input(z.object({ email: emailField, previousChallenge: tokenField.optional() }))
    .mutation(async ({ ctx: { container, cookies }, input }) => {
      const previous = input.previousChallenge ?? cookies.get(CHALLENGE_COOKIE);
      const challenge = await requestEmailCode(container, input.email, previous);
      cookies.set(CHALLENGE_COOKIE, challenge, CODE_MINUTES * 60);
      return { challenge };
    }),

  verify: signInProcedure
    .input(
      z.object({
        challenge: tokenField,
        code: tokenField.min(1, { error: m.enterTheCode }),
        inviteCode: tokenField.optional(),
        fields: signUpFieldsInput,
        askFirst: z.boolean().optional(),
      }),
    )
    .mutation(async ({ ctx, input: { challenge, code, inviteCode, fields, askFirst } }) => {
      const answers = { inviteCode, fields, askFirst, credential: await findCredential(ctx) };
      const signIn = await verifyEmailCode(ctx.container, challenge, code, answers);
      return { ...answerSignIn(ctx, signIn), wasReclaimed: signIn.wasReclaimed };
    }),
});

withBodyLimit(AUTH_BODY_BYTES, emailCodeRouter);
