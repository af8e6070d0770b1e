import type { AuthenticationResponseJSON, RegistrationResponseJSON } from "@simplewebauthn/server";
import { z } from "zod";
import { m } from "#messages/passkeys/en.ts";
import { answerSignIn } from "../auth/cookies.ts";
import { notSignedIn } from "../auth/errors.ts";
import { lineField } from "../auth/fields.ts";
import {
  hasSessionToken,
  NO_IMPERSONATION,
  OPEN_DURING_STEPS,
  protectedProcedure,
  recentMfaProcedure,
  sessionProcedure,
  signInProcedure,
} from "../auth/guards.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import {
  addPasskey,
  loginOptions,
  logInWithPasskey,
  reauthenticateWithPasskey,
  registrationOptions,
} from "./ceremonies.ts";
import { listPasskeys, removePasskey, renamePasskey } from "./keyring.ts";

const passkeyId = z.string({ error: m.sayWhichPasskey }).max(1400);
const nameField = lineField(m.aName);

/** The library checks the rest of it. */
function responseField<T>() {
  return z.custom<T>((value) => z.object({ id: passkeyId }).safeParse(value).success, {
    error: m.notAResponse,
  });
}

export const passkeyRouter = router({
  list: sessionProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => listPasskeys(ctx.container, ctx.userId)),

  registrationOptions: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .query(({ ctx }) => registrationOptions(ctx.container, ctx.session)),

  add: recentMfaProcedure
    .meta(OPEN_DURING_STEPS)
    .input(
      z.object({ response: responseField<RegistrationResponseJSON>(), name: nameField.optional() }),
    )
    .mutation(({ ctx, input }) =>
      addPasskey(ctx.container, ctx.session, input.response, input.name || m.passkey()),
    ),

  rename: protectedProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ passkeyId, name: nameField.min(1, { error: m.enterAName }) }))
    .mutation(async ({ ctx, input }) => {
      await renamePasskey(ctx.container, ctx, input.passkeyId, input.name);
      return SUCCESS;
    }),

  remove: recentMfaProcedure.input(z.object({ passkeyId })).mutation(async ({ ctx, input }) => {
    await removePasskey(ctx.container, ctx.session, input.passkeyId);
    return SUCCESS;
  }),

  /** Like `auth.reauthenticate`. The response is to `loginOptions`. */
  reauthenticate: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .input(z.object({ response: responseField<AuthenticationResponseJSON>() }))
    .mutation(async ({ ctx, input }) => {
      if (!hasSessionToken(ctx)) throw notSignedIn();
      await reauthenticateWithPasskey(ctx.container, ctx, input.response);
      return SUCCESS;
    }),

  loginOptions: publicProcedure.query(({ ctx }) => loginOptions(ctx.container)),

  login: signInProcedure
    .input(z.object({ response: responseField<AuthenticationResponseJSON>() }))
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await logInWithPasskey(ctx.container, input.response)),
    ),
});

withBodyLimit(AUTH_BODY_BYTES, passkeyRouter);
