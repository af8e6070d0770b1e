import { z } from "zod";
import { answerSignIn } from "../auth/cookies.ts";
import { emailField, idField, redirectField, tokenField } from "../auth/fields.ts";
import {
  recentMfaProcedure,
  recentVerifiedProcedure,
  sessionProcedure,
  signInProcedure,
} from "../auth/guards.ts";
import type { ClaimedSignIn } from "../auth/login/by-proven-email.ts";
import { findCredential } from "../auth/sessions/read-credential.ts";
import { signUpFieldsInput } from "../auth/sign-up-policy.ts";
import { AppError } from "../platform/errors.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { publicProcedure, type RequestContext, router, SUCCESS } from "../platform/trpc.ts";
import { PROOF_SECONDS, sendAddressProof, spendAddressProof } from "./address-proof.ts";
import {
  finishFlow,
  type Intent,
  openPending,
  type PendingSignUp,
  pickTrip,
  sealPending,
  startFlow,
} from "./flow.ts";
import {
  linkProvider,
  listConnections,
  signInWithProvider,
  signUpWithProvider,
  unlinkProvider,
} from "./links.ts";
import { allProviders, type Provider, providerNamed } from "./providers.ts";
import { PENDING_COOKIE, readTrips, writeTrips } from "./trips.ts";

const providerInput = z.object({ provider: idField });
const signUpInput = providerInput.extend({
  inviteCode: tokenField.optional(),
  fields: signUpFieldsInput,
  askFirst: z.boolean().optional(),
});

async function start(
  { container, cookies, headers }: RequestContext,
  providerId: string,
  intent: Intent,
): Promise<{ url: string }> {
  const { origin, settings } = container;
  // Behind a proxy, the browser's Origin is not the one that we see.
  const isElsewhere = origin !== settings.APP_URL && (headers.get("Origin") ?? origin) === origin;
  const { url, sealed } = await startFlow(
    container,
    providerNamed(container, providerId),
    intent,
    isElsewhere ? origin : undefined,
  );
  writeTrips(cookies, [sealed, ...readTrips(cookies)]);
  return { url };
}

/** Logs in as was asked when the login began. If more is needed first, it keeps what the provider said. */
async function enter(
  ctx: RequestContext,
  provider: Provider,
  pending: PendingSignUp,
  signIn: () => Promise<ClaimedSignIn>,
) {
  const { container, cookies } = ctx;
  const { redirect } = pending;
  try {
    const result = await signIn();
    return { ...answerSignIn(ctx, result), wasReclaimed: result.wasReclaimed, redirect };
  } catch (error) {
    if (!(error instanceof AppError)) throw error;
    error.data.redirect = redirect;
    const keep = async (more?: Partial<PendingSignUp>) => {
      const sealed = await sealPending(container, provider, { ...pending, ...more });
      cookies.set(PENDING_COOKIE, sealed, PROOF_SECONDS);
    };
    if (error.data.needsSignUpFields || error.reason === "ACCOUNT_UNVERIFIED") await keep();
    const claimed = emailField.safeParse(pending.user.claimedEmail).data;
    if (error.reason === "PROVIDER_EMAIL_UNVERIFIED" && claimed) {
      await keep(await sendAddressProof(container, provider, claimed));
      error.data.mailedTo = claimed;
    }
    throw error;
  }
}

/** Goes on with the sign-up that this browser has under way. */
async function resume(ctx: RequestContext, input: z.output<typeof signUpInput>, token?: string) {
  const { container, cookies } = ctx;
  const provider = providerNamed(container, input.provider);
  const pending = await openPending(container, provider, cookies.get(PENDING_COOKIE) ?? "");
  const change = token === undefined ? undefined : spendAddressProof(container, pending, token);
  const user = change ? { ...pending.user, email: pending.user.claimedEmail } : pending.user;
  const answers = {
    inviteCode: input.inviteCode || pending.inviteCode,
    fields: input.fields,
    askFirst: input.askFirst,
    rememberMe: pending.rememberMe,
  };
  const signedIn = await enter(ctx, provider, { ...pending, user }, () =>
    signUpWithProvider(ctx.container, provider, user, answers, change),
  );
  cookies.clear(PENDING_COOKIE);
  return signedIn;
}

export const oauthRouter = router({
  providers: publicProcedure.query(({ ctx }) =>
    allProviders(ctx.container).map(({ id, name }) => ({ id, name })),
  ),

  list: sessionProcedure.query(({ ctx }) => listConnections(ctx.container, ctx.userId)),

  start: signInProcedure
    .input(
      providerInput.extend({
        inviteCode: tokenField.max(1000).optional(),
        redirect: redirectField,
        reauthenticate: z.boolean().optional(),
        switchAccount: z.boolean().optional(),
      }),
    )
    .mutation(async ({ ctx, input: { provider, switchAccount, ...intent } }) => {
      // Someone who is logged in and logs in again is after sudo mode.
      const credential = await findCredential(ctx);
      const confirms = switchAccount ? undefined : credential;
      return start(ctx, provider, { reauthenticate: !!credential, ...intent, confirms });
    }),

  startLink: recentMfaProcedure
    .input(providerInput)
    .mutation(({ ctx, input }) =>
      start(ctx, input.provider, { linkTo: { userId: ctx.userId, sessionId: ctx.sessionId } }),
    ),

  /** `query` is the query string with which the provider sent the browser back. */
  complete: publicProcedure
    .input(providerInput.extend({ query: tokenField, askFirst: z.boolean().optional() }))
    .mutation(async ({ ctx, input }) => {
      const { container, cookies } = ctx;
      const provider = providerNamed(container, input.provider);
      const [trips, answer] = [readTrips(cookies), new URLSearchParams(input.query)];
      const trip = await pickTrip(container, provider, trips, answer);
      const { user, intent } = await finishFlow(container, provider, trip, answer);
      writeTrips(
        cookies,
        trips.filter((it) => it !== trip),
      );
      if (intent.linkTo) {
        await linkProvider(container, intent.linkTo, provider, user.subject);
        return { linked: provider.name };
      }
      const signIn = () =>
        signInWithProvider(container, provider, user, { ...intent, askFirst: input.askFirst });
      return { ...(await enter(ctx, provider, { ...intent, user }, signIn)) };
    }),

  /** After `complete` was rejected with `needsSignUpFields` or ACCOUNT_UNVERIFIED, in the same browser. */
  finishSignUp: publicProcedure.input(signUpInput).mutation(({ ctx, input }) => resume(ctx, input)),

  /** With the link that was mailed when `complete` was rejected with `mailedTo`, in the same browser. */
  confirmAddress: publicProcedure
    .input(signUpInput.extend({ token: tokenField }))
    .mutation(({ ctx, input }) => resume(ctx, input, input.token)),

  unlink: recentVerifiedProcedure.input(providerInput).mutation(async ({ ctx, input }) => {
    await unlinkProvider(ctx.container, ctx.session, providerNamed(ctx.container, input.provider));
    return SUCCESS;
  }),
});

withBodyLimit(AUTH_BODY_BYTES, oauthRouter);
