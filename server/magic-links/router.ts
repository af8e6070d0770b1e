import { z } from "zod";
import { answerSignIn } from "../auth/cookies.ts";
import { emailField, redirectField, tokenField } from "../auth/fields.ts";
import { signInProcedure } from "../auth/guards.ts";
import { humanProcedure } from "../auth/human-check.ts";
import { signUpFieldsInput } from "../auth/sign-up-policy.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { requestMagicLink, verifyMagicLink } from "./magic-links.ts";

export const magicLinkRouter = router({
  request: humanProcedure("mail")
    .input(z.object({ email: emailField, redirect: redirectField }))
    .mutation(async ({ ctx, input }) => {
      await requestMagicLink(ctx.container, input.email, input.redirect);
      return SUCCESS;
    }),

  verify: signInProcedure
    .input(
      z.object({ token: tokenField, inviteCode: tokenField.optional(), fields: signUpFieldsInput }),
    )
    .mutation(async ({ ctx, input }) => {
      const signIn = await verifyMagicLink(
        ctx.container,
        input.token,
        input.inviteCode,
        input.fields,
      );
      return { ...answerSignIn(ctx, signIn), wasReclaimed: signIn.wasReclaimed };
    }),
});

withBodyLimit(AUTH_BODY_BYTES, magicLinkRouter);
