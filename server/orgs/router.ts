import { z } from "zod";
import { idField, lineField } from "../auth/fields.ts";
import { protectedProcedure } from "../auth/guards.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { OrgService } from "./org-service.ts";

export const orgRouter = router({
  create: protectedProcedure
    .input(z.object({ name: lineField("A name").min(1, "Enter a name.") }))
    .mutation(({ ctx, input }) => ctx.container.get(OrgService).create(ctx, input.name)),

  switch: protectedProcedure
    .input(z.object({ orgId: idField.nullable() }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(OrgService).switchTo(ctx, input.orgId);
      return SUCCESS;
    }),
});
