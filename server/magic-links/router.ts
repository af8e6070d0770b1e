import { z } from "zod";
import { answerSignIn } from "../auth/cookies.ts";
import { emailField, redirectField, tokenField } from "../auth/fields.ts";
import { signInProcedure } from "../auth/guards.ts";
import { humanProcedure } from "../auth/human-check.ts";
import { findCredential } from "../auth/sessions/read-credential.ts";
import { signUpFieldsInput } from "../auth/sign-up-policy.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { requestMagicLink, verifyMagicLink } from "./magic-links.ts";

export const magicLinkRouter = router({
  request: humanProcedure("mail")
    .input(
      z.object({
        email: emailField,
        redirect: redirectField,
        inviteCode: tokenField.max(1000).optional(),
      }),
    )
    .mutation(async ({ ctx, input }) => {
      await requestMagicLink(ctx.container, input.email, input.redirect, input.inviteCode);
      return SUCCESS;
    }),

  verify: signInProcedure
    .input(
      z.object({
        token: tokenField,
        inviteCode: tokenField.optional(),
        fields: signUpFieldsInput,
        askFirst: z.boolean().optional(),
      }),
    )
    .mutation(async ({ ctx, input: { token, inviteCode, fields, askFirst } }) => {
      const answers = { inviteCode, fields, askFirst, credential: await findCredential(ctx) };
      const signIn = await verifyMagicLink(ctx.container, token, answers);
      return { ...answerSignIn(ctx, signIn), wasReclaimed: signIn.wasReclaimed };
    }),
});

withBodyLimit(AUTH_BODY_BYTES, magicLinkRouter);
