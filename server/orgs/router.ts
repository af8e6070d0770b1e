import { z } from "zod";
import { m } from "#messages/orgs/en.ts";
import { emailNotVerified, pendingDeletion } from "../auth/errors.ts";
import { avatarUrlField, emailField, idField, lineField, tokenField } from "../auth/fields.ts";
import {
  anySessionProcedure,
  NO_IMPERSONATION,
  OPEN_DURING_STEPS,
  protectedProcedure,
  requireRecent,
  requireSiteAdmin,
  sessionProcedure,
} from "../auth/guards.ts";
import { requireWholeAccount } from "../auth/sessions/org-limit.ts";
import { forbidden } from "../platform/errors.ts";
import { pageInput } from "../platform/paging.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { OrgActivity } from "./activity.ts";
import { noteDirectory } from "./admission.ts";
import { retryIfOvertaken } from "./checked-reads.ts";
import { deleteOrg, listDeletedOrgs, restoreOrg } from "./deletion.ts";
import { orgProcedure } from "./guards.ts";
import { explainInvitation } from "./invitation-ends.ts";
import {
  acceptInvitation,
  cancelInvitation,
  createInvitation,
  declineInvitation,
  findInvitation,
  listInvitations,
} from "./invitation-service.ts";
import {
  changeRole,
  listMembers,
  previewChange,
  previewLeaving,
  removeMember,
} from "./member-service.ts";
import {
  createOrg,
  getOrg,
  listOrgs,
  setTwoFactorRule,
  switchOrg,
  updateOrg,
} from "./org-service.ts";
import { appointOwner, listStranded } from "./owners.ts";
import { ALL_ROLES, can } from "./permissions.ts";

// Not `adminProcedure`, since a project may have no admin feature.
const asSiteAdmin = sessionProcedure.use(({ ctx, next }) => {
  requireSiteAdmin(ctx);
  return next();
});

const orgNameField = lineField(m.aName).min(1, { error: m.enterAName });
const roleField = z.enum(ALL_ROLES, { error: () => m.unknownRole({ list: ALL_ROLES.join(", ") }) });
const searchInput = pageInput.extend({ query: lineField(m.aSearch, 254).optional() });
const tokenInput = z.object({ token: tokenField });

const org = router({
  create: protectedProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ name: orgNameField, switchTo: z.boolean().optional() }))
    .mutation(({ ctx, input }) => createOrg(ctx.container, ctx, input.name, input)),

  get: orgProcedure("org:read")
    .meta({ scope: "org:read", tool: { description: "Get one of the user's organisations." } })
    .query(({ ctx }) => getOrg(ctx.container, ctx)),

  list: sessionProcedure
    .meta({ scope: "org:read", tool: { description: "List the user's organisations." } })
    .input(pageInput.prefault({}))
    .query(({ ctx, input }) => listOrgs(ctx.container, ctx.session, input)),

  switch: sessionProcedure
    .meta({ ...OPEN_DURING_STEPS, isWithinOrg: true })
    .input(z.object({ orgId: idField.nullable() }))
    .mutation(async ({ ctx, input }) => {
      if (input.orgId !== null) requireWholeAccount(ctx);
      await switchOrg(ctx.container, ctx, input.orgId);
      return SUCCESS;
    }),

  update: orgProcedure("org:update")
    .input(z.object({ name: orgNameField.optional(), avatarUrl: avatarUrlField.optional() }))
    .mutation(async ({ ctx, input: { name, avatarUrl } }) => {
      await updateOrg(ctx.container, ctx, { name, avatarUrl });
      return SUCCESS;
    }),

  requireTwoFactor: orgProcedure("org:secure")
    .meta(NO_IMPERSONATION)
    .input(z.object({ isRequired: z.boolean() }))
    .mutation(async ({ ctx, input }) => {
      requireRecent(ctx);
      await setTwoFactorRule(ctx.container, ctx, input.isRequired);
      return SUCCESS;
    }),

  delete: orgProcedure("org:delete")
    .meta(NO_IMPERSONATION)
    .mutation(async ({ ctx }) => {
      requireRecent(ctx);
      await deleteOrg(ctx.container, ctx);
      return SUCCESS;
    }),

  listDeleted: sessionProcedure
    .input(pageInput.prefault({}))
    .query(({ ctx, input }) => listDeletedOrgs(ctx.container, ctx.session, input)),

  restore: sessionProcedure
    .meta({ ...NO_IMPERSONATION, isWithinOrg: true })
    .input(z.object({ orgId: idField }))
    .mutation(async ({ ctx, input }) => {
      requireWholeAccount(ctx);
      await restoreOrg(ctx.container, ctx.session, input.orgId);
      return SUCCESS;
    }),

  listActivity: orgProcedure("activity:read")
    .input(pageInput)
    .query(({ ctx, input }) => ctx.container.get(OrgActivity).list(ctx.orgId, input)),

  listStranded: asSiteAdmin
    .input(z.object({ userId: idField }))
    .query(({ ctx, input }) => listStranded(ctx.container, input.userId)),

  appointOwner: asSiteAdmin
    .input(z.object({ orgId: idField, email: emailField }))
    .mutation(async ({ ctx, input }) => {
      requireRecent(ctx);
      await appointOwner(ctx.container, ctx, input.orgId, input.email);
      return SUCCESS;
    }),
});

const member = router({
  list: orgProcedure("member:read")
    .meta({ scope: "member:read", tool: { description: "List an organisation's members." } })
    .input(searchInput)
    .query(({ ctx, input }) => listMembers(ctx.container, ctx.orgId, input)),

  previewChange: orgProcedure("member:read")
    .input(
      z.object({
        userIds: z.array(idField).max(100).default([]),
        page: searchInput.optional(),
        role: roleField.optional(),
      }),
    )
    .query(({ ctx, input: { userIds, page, role } }) => {
      if (!can(ctx.role, role ? "member:update" : "member:remove")) throw forbidden(m.roleTooLow());
      return previewChange(ctx.container, ctx, page ?? userIds, role);
    }),

  previewLeaving: orgProcedure("org:read")
    .meta({ ...OPEN_DURING_STEPS, skipsOrgLogin: true })
    .query(({ ctx }) => previewLeaving(ctx.container, ctx)),

  updateRole: orgProcedure("member:update")
    .meta(NO_IMPERSONATION)
    .input(z.object({ userId: idField, role: roleField, from: z.string().max(100).optional() }))
    .mutation(async ({ ctx, input }) => {
      await retryIfOvertaken(() =>
        changeRole(ctx.container, ctx, input.userId, input.role, input.from),
      );
      return SUCCESS;
    }),

  remove: orgProcedure("member:remove")
    .meta(NO_IMPERSONATION)
    .input(z.object({ userId: idField }))
    .mutation(async ({ ctx, input }) => {
      await removeMember(ctx.container, ctx, input.userId);
      return SUCCESS;
    }),

  leave: orgProcedure("org:read")
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS, skipsOrgLogin: true })
    .mutation(async ({ ctx }) => {
      await removeMember(ctx.container, ctx, ctx.userId);
      return SUCCESS;
    }),
});

const invitation = router({
  create: orgProcedure("invitation:create")
    .meta(NO_IMPERSONATION)
    .input(z.object({ email: emailField, role: roleField, replaces: idField.optional() }))
    .mutation(({ ctx, input }) => {
      if (!ctx.session.emailVerifiedAt) throw emailNotVerified();
      const sender = { ...ctx, email: ctx.session.email };
      return retryIfOvertaken(() =>
        createInvitation(ctx.container, sender, input.email, input.role, input.replaces),
      );
    }),

  list: orgProcedure("invitation:read")
    .input(pageInput.extend({ includeExpired: z.boolean().optional() }))
    .query(async ({ ctx: { container, orgId }, input }) => {
      const [page, note] = await Promise.all([
        listInvitations(container, orgId, input),
        noteDirectory(container, orgId),
      ]);
      return { ...page, ...note };
    }),

  cancel: orgProcedure("invitation:cancel")
    .meta(NO_IMPERSONATION)
    .input(z.object({ invitationId: idField }))
    .mutation(async ({ ctx, input }) => {
      await cancelInvitation(ctx.container, ctx, input.invitationId);
      return SUCCESS;
    }),

  get: publicProcedure.input(tokenInput).query(async ({ ctx: { container }, input }) => {
    const found = await findInvitation(container, input.token);
    return found && { ...found, ...(await noteDirectory(container, found.orgId)) };
  }),

  explain: publicProcedure
    .input(tokenInput)
    .query(({ ctx, input }) => explainInvitation(ctx.container, input.token)),

  // Open to the unverified even under `requireVerifiedEmail`, since accepting verifies.
  accept: anySessionProcedure
    .meta(NO_IMPERSONATION)
    .input(tokenInput.extend({ switchTo: z.boolean().optional() }))
    .mutation(({ ctx, input }) => {
      if (ctx.session.deleteAt) throw pendingDeletion();
      return retryIfOvertaken(() =>
        acceptInvitation(ctx.container, ctx.session, input.token, input),
      );
    }),

  decline: sessionProcedure
    .meta({ ...NO_IMPERSONATION, ...OPEN_DURING_STEPS })
    .input(tokenInput)
    .mutation(async ({ ctx, input }) => {
      await declineInvitation(ctx.container, ctx.session, input.token);
      return SUCCESS;
    }),
});

export const orgRouters = { org, member, invitation };
