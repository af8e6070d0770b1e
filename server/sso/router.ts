import { z } from "zod";
import { m } from "#messages/sso/en.ts";
import { notSignedIn } from "../auth/errors.ts";
import { emailField, idField, idsField, redirectField, tokenField } from "../auth/fields.ts";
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
import {
  describeConnection,
  findOrgId,
  removeConnection,
  saveConnection,
  setJoinRole,
  setRequired,
} from "./connections.ts";
import { addDomain, domainField, listDomains, removeDomain, verifyDomain } from "./domains.ts";
import { asOwner, asOwnerInSudo, isEntitled, requireEntitled, withAnyCaller } from "./guards.ts";
import { listSsoLinks, removeSsoLink } from "./links.ts";
import { completeLogin, describeWaiting, finishLogin, linkWaiting, startLogin } from "./login.ts";
import { prove, sendProofLink } from "./own-proof.ts";
import { findUnproven } from "./unproven.ts";
import { urlsOf } from "./urls.ts";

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
      listDomains(container, orgId),
      describeConnection(container, orgId),
      isEntitled(container, orgId),
    ]);
    return { domains, connection, isAvailable, ...urlsOf(container, orgId) };
  }),

  addDomain: settingUp
    .input(domainInput)
    .mutation(({ ctx, input }) => addDomain(ctx.container, ctx, input.domain)),

  verifyDomain: settingUp.input(domainInput).mutation(async ({ ctx, input }) => {
    await verifyDomain(ctx.container, ctx, input.domain);
    return SUCCESS;
  }),

  removeDomain: takingDown.input(domainInput).mutation(async ({ ctx, input }) => {
    await removeDomain(ctx.container, ctx, input.domain);
    return SUCCESS;
  }),

  saveConnection: settingUp
    .input(
      z.object({
        saml: z.object({ metadata: z.string().default("") }).optional(),
        oidc: z
          .object({ issuer: given(1000), clientId: given(1000), clientSecret: given(2000) })
          .optional(),
      }),
    )
    .mutation(async ({ ctx, input }) => {
      await saveConnection(ctx.container, ctx, input);
      return SUCCESS;
    }),

  removeConnection: takingDown.mutation(async ({ ctx }) => {
    await removeConnection(ctx.container, ctx);
    return SUCCESS;
  }),

  require: takingDown
    .input(z.object({ isRequired: z.boolean() }))
    .mutation(async ({ ctx, input }) => {
      if (input.isRequired) await requireEntitled(ctx.container, ctx.orgId);
      await setRequired(ctx.container, ctx, input.isRequired);
      return SUCCESS;
    }),

  setJoinRole: settingUp
    .input(z.object({ role: z.enum(["MEMBER", "VIEWER"]) }))
    .mutation(async ({ ctx, input }) => {
      await setJoinRole(ctx.container, ctx, input.role);
      return SUCCESS;
    }),
};

// `isWithinOrg` makes the session's lookup bring the membership, which says who is an owner.
const loggingIn = withAnyCaller.meta({ isWithinOrg: true }).input(orgInput);

const login = {
  find: publicProcedure.input(z.object({ email: emailField })).query(async ({ ctx, input }) => ({
    orgId: await findOrgId(ctx.container, input.email),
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
    .mutation(({ ctx, input }) => startLogin(ctx.container, ctx, input)),

  complete: loggingIn
    .input(z.object({ query: tokenField, askFirst: z.boolean().optional() }))
    .mutation(({ ctx, input }) => completeLogin(ctx.container, ctx, input)),

  getWaiting: loggingIn.query(({ ctx, input }) => describeWaiting(ctx.container, ctx, input.orgId)),

  finish: loggingIn
    .input(
      z.object({
        token: tokenField.optional(),
        inviteCode: tokenField.optional(),
        fields: signUpFieldsInput,
        askFirst: z.boolean().optional(),
      }),
    )
    .mutation(({ ctx, input }) => finishLogin(ctx.container, ctx, input)),

  link: recentMfaProcedure
    .meta({ isWithinOrg: true })
    .input(orgInput)
    .mutation(({ ctx, input }) =>
      linkWaiting(ctx.container, { ...ctx, caller: ctx.session }, input.orgId),
    ),

  listLinks: sessionProcedure.query(async ({ ctx }) =>
    (await listSsoLinks(ctx.container, ctx.userId)).map(({ orgId, orgName, createdAt }) => ({
      orgId,
      orgName,
      createdAt: createdAt.toISOString(),
    })),
  ),

  unlink: recentVerifiedProcedure.input(orgInput).mutation(async ({ ctx, input }) => {
    await removeSsoLink(ctx.container, ctx.session, input.orgId);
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
    .input(z.object({ token: tokenField, keep: idsField.default([]) }))
    .mutation(async ({ ctx, input }) => {
      if (!hasSessionToken(ctx)) throw notSignedIn();
      await prove(ctx.container, ctx.session, input);
      return SUCCESS;
    }),
};

withBodyLimit(AUTH_BODY_BYTES, router({ ...login, ...proof }));

export const ssoRouter = router({ ...settings, ...login, ...proof });
