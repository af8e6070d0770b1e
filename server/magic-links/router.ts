import { z } from "zod";
import { answerSignIn } from "../auth/cookies.ts";
import { emailField, tokenField } from "../auth/fields.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { MagicLinks } from "./magic-links.ts";

export const magicLinkRouter = router({
  request: publicProcedure
    .input(z.object({ email: emailField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(MagicLinks).request(input.email);
      return SUCCESS;
    }),

  verify: publicProcedure
    .input(z.object({ token: tokenField, inviteCode: tokenField.optional() }))
    .mutation(async ({ ctx, input }) => {
      const signIn = await ctx.container.get(MagicLinks).verify(input.token, input.inviteCode);
      return { ...answerSignIn(ctx, signIn), wasReclaimed: signIn.wasReclaimed };
    }),
});
