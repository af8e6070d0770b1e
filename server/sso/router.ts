import { z } from "zod";
import { m } from "#messages/sso/en.ts";
import { notSignedIn } from "../auth/errors.ts";
import { emailField, idField, redirectField, tokenField } from "../auth/fields.ts";
import {
  hasSessionToken,
  NO_IMPERSONATION,
  OPEN_DURING_STEPS,
  recentMfaProcedure,
  recentVerifiedProcedure,
  sessionProcedure,
} from "../auth/guards.ts";
import { signUpFieldsInput } from "../auth/sign-up-policy.ts";
import { AUTH_BODY_BYTES, withBodyLimit } from "../platform/http/body-limit.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { Connections } from "./connections.ts";
import { domainField, Domains } from "./domains.ts";
import { asOwner, asOwnerInSudo, isEntitled, requireEntitled, withAnyCaller } from "./guards.ts";
import { Links } from "./links.ts";
import { SsoLogin } from "./login.ts";
import { prove, sendProofLink } from "./own-proof.ts";
import { findUnproven } from "./unproven.ts";
import { urlsOf } from "./urls.ts";

const MAX_METADATA_LENGTH = 200_000;

const orgInput = z.object({ orgId: idField });
const domainInput = z.object({ domain: domainField });
const given = (max: number) =>
  z
    .string({ error: m.isMissing })
    .trim()
    .min(1, { error: m.isMissing })
    .max(max, { error: () => m.tooLong({ max }) });

// A broken provider must not lock an owner out of these.
const REPAIR = { skipsOrgLogin: true };
const takingDown = asOwnerInSudo.meta(REPAIR);
const settingUp = takingDown.use(async ({ ctx, next }) => {
  await requireEntitled(ctx.container, ctx.orgId);
  return next();
});

const settings = {
  get: asOwner.meta(REPAIR).query(async ({ ctx: { container, orgId } }) => {
    const [domains, connection, isAvailable] = await Promise.all([
      container.get(Domains).list(orgId),
      container.get(Connections).describe(orgId),
      isEntitled(container, orgId),
    ]);
    return { domains, connection, isAvailable, ...urlsOf(container, orgId) };
  }),

  addDomain: settingUp
    .input(domainInput)
    .mutation(({ ctx, input }) => ctx.container.get(Domains).add(ctx, input.domain)),

  verifyDomain: settingUp.input(domainInput).mutation(async ({ ctx, input }) => {
    await ctx.container.get(Domains).verify(ctx, input.domain);
    return SUCCESS;
  }),

  removeDomain: takingDown.input(domainInput).mutation(async ({ ctx, input }) => {
    await ctx.container.get(Domains).remove(ctx, input.domain);
    return SUCCESS;
  }),

  saveConnection: settingUp
    .input(
      z.object({
        saml: z.object({ metadata: given(MAX_METADATA_LENGTH) }).optional(),
        oidc: z
          .object({ issuer: given(1000), clientId: given(1000), clientSecret: given(2000) })
          .optional(),
      }),
    )
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Connections).save(ctx, input);
      return SUCCESS;
    }),

  removeConnection: takingDown.mutation(async ({ ctx }) => {
    await ctx.container.get(Connections).remove(ctx);
    return SUCCESS;
  }),

  require: takingDown
    .input(z.object({ isRequired: z.boolean() }))
    .mutation(async ({ ctx, input }) => {
      if (input.isRequired) await requireEntitled(ctx.container, ctx.orgId);
      await ctx.container.get(Connections).setRequired(ctx, input.isRequired);
      return SUCCESS;
    }),

  setJoinRole: settingUp
    .input(z.object({ role: z.enum(["MEMBER", "VIEWER"]) }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Connections).setJoinRole(ctx, input.role);
      return SUCCESS;
    }),
};

// `isWithinOrg` makes the session's lookup bring the membership, which says who is an owner.
const loggingIn = withAnyCaller.meta({ isWithinOrg: true }).input(orgInput);

const login = {
  find: publicProcedure.input(z.object({ email: emailField })).query(async ({ ctx, input }) => ({
    orgId: await ctx.container.get(Connections).findOrgId(input.email),
  })),

  start: loggingIn
    .input(
      z.object({
        email: emailField.optional().catch(undefined),
        redirect: redirectField,
        rememberMe: z.boolean().optional(),
        inviteCode: tokenField.max(1000).optional(),
        reauthenticate: z.boolean().optional(),
      }),
    )
    .mutation(async ({ ctx, input }) => ({
      url: await ctx.container.get(SsoLogin).start(ctx, input),
    })),

  complete: loggingIn
    .input(z.object({ query: z.string() }))
    .mutation(({ ctx, input }) =>
      ctx.container.get(SsoLogin).complete(ctx, input.orgId, input.query),
    ),

  getWaiting: loggingIn.query(({ ctx, input }) =>
    ctx.container.get(SsoLogin).describeWaiting(ctx, input.orgId),
  ),

  finish: loggingIn
    .input(
      z.object({
        token: tokenField.optional(),
        inviteCode: tokenField.optional(),
        fields: signUpFieldsInput,
      }),
    )
    .mutation(({ ctx, input }) => ctx.container.get(SsoLogin).finish(ctx, input)),

  link: recentMfaProcedure
    .meta({ isWithinOrg: true })
    .input(orgInput)
    .mutation(({ ctx, input }) =>
      ctx.container.get(SsoLogin).link({ ...ctx, caller: ctx.session }, input.orgId),
    ),

  listLinks: sessionProcedure.query(async ({ ctx }) =>
    (await ctx.container.get(Links).list(ctx.userId)).map(({ orgId, orgName, createdAt }) => ({
      orgId,
      orgName,
      createdAt: createdAt.toISOString(),
    })),
  ),

  unlink: recentVerifiedProcedure.input(orgInput).mutation(async ({ ctx, input }) => {
    await ctx.container.get(Links).remove(ctx.session, input.orgId);
    return SUCCESS;
  }),
};

const proving = sessionProcedure.meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS });

const proof = {
  getLimit: proving.query(async ({ ctx }) => {
    const found = await findUnproven(ctx.container, ctx.userId);
    return { isLimited: !!ctx.session.orgLimit, needsLink: !!found, unproven: found?.things ?? [] };
  }),

  sendProofLink: proving
    .input(z.object({ redirect: redirectField }).optional())
    .mutation(async ({ ctx, input }) => {
      await sendProofLink(ctx.container, ctx.session, input?.redirect);
      return SUCCESS;
    }),

  prove: proving
    .input(z.object({ token: tokenField, keep: z.array(idField).default([]) }))
    .mutation(async ({ ctx, input }) => {
      if (!hasSessionToken(ctx)) throw notSignedIn();
      await prove(ctx.container, ctx.session, input);
      return SUCCESS;
    }),
};

withBodyLimit(AUTH_BODY_BYTES, router({ ...login, ...proof }));

export const ssoRouter = router({ ...settings, ...login, ...proof });
