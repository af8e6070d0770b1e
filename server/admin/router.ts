import { z } from "zod";
import { m } from "#messages/admin/en.ts";
import { AuditLog } from "../auth/audit.ts";
import { emailField, idField, lineField } from "../auth/fields.ts";
import { requireRecent } from "../auth/guards.ts";
import { pageInput } from "../platform/paging.ts";
import { publicProcedure, router, SUCCESS } from "../platform/trpc.ts";
import { adminProcedure, moderatorProcedure } from "./admins.ts";
import { FailedJobs } from "./failed-jobs.ts";
import { impersonate, stopImpersonating } from "./impersonation.ts";
import { Moderation } from "./moderation.ts";
import { UserDirectory } from "./user-directory.ts";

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
    .query(({ ctx, input }) => ctx.container.get(UserDirectory).search(input.query, input)),

  countSignUps: adminProcedure.query(({ ctx }) => ctx.container.get(UserDirectory).countSignUps()),

  getUser: userProcedure.query(({ ctx, input }) =>
    ctx.container.get(UserDirectory).get(input.userId),
  ),

  listActivity: userProcedure
    .input(pageInput)
    .query(({ ctx, input }) => ctx.container.get(AuditLog).list(input.userId, input)),

  ban: moderatorProcedure.input(reasonInput).mutation(async ({ ctx, input }) => {
    await ctx.container.get(Moderation).ban(ctx, input.userId, input.reason);
    return SUCCESS;
  }),

  unban: moderatorProcedure
    .input(z.object({ reason: reasonField.optional() }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Moderation).unban(ctx, input.userId, input.reason);
      return SUCCESS;
    }),

  endSessions: moderatorProcedure.mutation(async ({ ctx, input }) => {
    await ctx.container.get(Moderation).endSessions(ctx, input.userId);
    return SUCCESS;
  }),

  sendResetLink: moderatorProcedure.mutation(async ({ ctx, input }) => {
    await ctx.container.get(Moderation).sendResetLink(ctx, input.userId);
    return SUCCESS;
  }),

  clearSecondFactor: moderatorProcedure.input(reasonInput).mutation(async ({ ctx, input }) => {
    requireRecent(ctx);
    await ctx.container.get(Moderation).clearSecondFactor(ctx, input.userId, input.reason);
    return SUCCESS;
  }),

  restoreEmail: moderatorProcedure
    .input(reasonInput.extend({ email: emailField }))
    .mutation(async ({ ctx, input: { userId, email, reason } }) => {
      requireRecent(ctx);
      await ctx.container.get(Moderation).restoreEmail(ctx, userId, email, reason);
      return SUCCESS;
    }),

  eraseUnverified: moderatorProcedure.mutation(async ({ ctx, input }) => {
    requireRecent(ctx);
    await ctx.container.get(Moderation).eraseUnverified(ctx, input.userId);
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
      await ctx.container.get(Moderation).unbarAddress(ctx, input.email);
      return SUCCESS;
    }),

  listFailedJobs: adminProcedure
    .input(pageInput.prefault({}))
    .query(({ ctx, input }) => ctx.container.get(FailedJobs).list(input)),

  jobAlarm: adminProcedure.query(({ ctx }) => ctx.container.get(FailedJobs).checkAlarm()),

  retryJob: adminProcedure.input(z.object({ jobId: idField })).mutation(async ({ ctx, input }) => {
    await ctx.container.get(FailedJobs).retry(ctx, input.jobId);
    return SUCCESS;
  }),
});
