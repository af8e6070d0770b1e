import { z } from "zod";
import { m } from "#messages/admin/en.ts";
import { AuditLog } from "../auth/audit.ts";
import { emailField, idField, lineField } from "../auth/fields.ts";
import { requireRecent } from "../auth/guards.ts";
import { pageInput } from "../platform/paging.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { adminProcedure, moderatorProcedure } from "./admins.ts";
import { checkJobAlarm, listFailedJobs, retryJob } from "./failed-jobs.ts";
import { impersonate, stopImpersonating } from "./impersonation.ts";
import {
  banUser,
  clearSecondFactor,
  endUsersSessions,
  eraseUnverified,
  restoreEmail,
  sendResetLinkTo,
  unbanUser,
  unbarAddress,
} from "./moderation.ts";
import { countSignUps, describeUser, searchUsers } from "./user-directory.ts";

const userProcedure = adminProcedure.input(z.object({ userId: idField }));
const statusField = z.enum(["active", "unverified", "banned", "deleting"], {
  error: m.noSuchStatus,
});
const reasonField = lineField(m.aReason, 300);
const reasonInput = z.object({ reason: reasonField.min(1, { error: m.giveAReason }) });

export const adminRouter = router({
  searchUsers: adminProcedure
    .input(
      pageInput
        .extend({ query: lineField(m.aSearch, 254).default(""), status: statusField.optional() })
        .prefault({}),
    )
    .query(({ ctx, input }) => searchUsers(ctx.container, input.query, input)),

  countSignUps: adminProcedure.query(({ ctx }) => countSignUps(ctx.container)),

  getUser: userProcedure.query(({ ctx, input }) => describeUser(ctx.container, input.userId)),

  listActivity: userProcedure
    .input(pageInput)
    .query(({ ctx, input }) => ctx.container.get(AuditLog).list(input.userId, input)),

  ban: moderatorProcedure.input(reasonInput).mutation(async ({ ctx, input }) => {
    await banUser(ctx.container, ctx, input.userId, input.reason);
    return SUCCESS;
  }),

  unban: moderatorProcedure
    .input(z.object({ reason: reasonField.optional() }))
    .mutation(async ({ ctx, input }) => {
      const hasChanged = await unbanUser(ctx.container, ctx, input.userId, input.reason);
      return { ...SUCCESS, hasChanged };
    }),

  endSessions: moderatorProcedure.mutation(async ({ ctx, input }) => {
    const hasChanged = await endUsersSessions(ctx.container, ctx, input.userId);
    return { ...SUCCESS, hasChanged };
  }),

  sendResetLink: moderatorProcedure.mutation(async ({ ctx, input }) => {
    await sendResetLinkTo(ctx.container, ctx, input.userId);
    return SUCCESS;
  }),

  clearSecondFactor: moderatorProcedure.input(reasonInput).mutation(async ({ ctx, input }) => {
    requireRecent(ctx);
    await clearSecondFactor(ctx.container, ctx, input.userId, input.reason);
    return SUCCESS;
  }),

  restoreEmail: moderatorProcedure
    .input(reasonInput.extend({ email: emailField }))
    .mutation(async ({ ctx, input: { userId, email, reason } }) => {
      requireRecent(ctx);
      await restoreEmail(ctx.container, ctx, userId, email, reason);
      return SUCCESS;
    }),

  eraseUnverified: moderatorProcedure.mutation(async ({ ctx, input }) => {
    requireRecent(ctx);
    await eraseUnverified(ctx.container, ctx, input.userId);
    return SUCCESS;
  }),

  impersonate: moderatorProcedure.input(reasonInput).mutation(({ ctx, input }) => {
    requireRecent(ctx);
    return impersonate(ctx, input.userId, input.reason);
  }),

  stopImpersonating: publicProcedure.mutation(async ({ ctx }) => ({
    userId: await stopImpersonating(ctx),
  })),

  unbarAddress: adminProcedure
    .input(z.object({ email: emailField }))
    .mutation(async ({ ctx, input }) => {
      await unbarAddress(ctx.container, ctx, input.email);
      return SUCCESS;
    }),

  listFailedJobs: adminProcedure
    .input(pageInput.prefault({}))
    .query(({ ctx, input }) => listFailedJobs(ctx.container, input)),

  jobAlarm: adminProcedure.query(({ ctx }) => checkJobAlarm(ctx.container)),

  retryJob: adminProcedure.input(z.object({ jobId: idField })).mutation(async ({ ctx, input }) => {
    await retryJob(ctx.container, ctx, input.jobId);
    return SUCCESS;
  }),
});
