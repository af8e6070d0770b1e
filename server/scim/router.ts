import { z } from "zod";
import { m } from "#messages/scim/en.ts";
import { idField } from "../auth/fields.ts";
import type { Role } from "../orgs/schema.ts";
import type { Container } from "../platform/container.ts";
import { pageInput } from "../platform/paging.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { asOwner, asOwnerInSudo, requireEntitled } from "../sso/guards.ts";
import { Overview } from "./overview.ts";
import { BASE_PATH } from "./protocol.ts";
import { MAPPABLE_ROLES } from "./roles.ts";
import { Tokens } from "./tokens.ts";

const urlOf = ({ settings }: Container) => settings.APP_URL + BASE_PATH;
const searchInput = pageInput.extend({ query: z.string().trim().max(254).optional() });
const roleField = z.enum(MAPPABLE_ROLES as Role[], {
  error: () => m.unknownRole({ list: MAPPABLE_ROLES.join(", ") }),
});

export const scimRouter = router({
  get: asOwner.query(async ({ ctx: { container, orgId } }) => {
    const [tokens, summary] = await Promise.all([
      container.get(Tokens).list(orgId),
      container.get(Overview).summarise(orgId),
    ]);
    return { url: urlOf(container), tokens, ...summary };
  }),

  listUsers: asOwner
    .input(searchInput)
    .query(({ ctx, input }) => ctx.container.get(Overview).listUsers(ctx.orgId, input)),

  listGroups: asOwner
    .input(searchInput)
    .query(({ ctx, input }) => ctx.container.get(Overview).listGroups(ctx.orgId, input)),

  createToken: asOwnerInSudo.mutation(async ({ ctx }) => {
    await requireEntitled(ctx.container, ctx.orgId);
    return { url: urlOf(ctx.container), token: await ctx.container.get(Tokens).create(ctx) };
  }),

  revokeToken: asOwnerInSudo
    .input(z.object({ tokenId: idField }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Tokens).revoke(ctx, input.tokenId);
      return SUCCESS;
    }),

  mapGroup: asOwnerInSudo
    .input(z.object({ groupId: idField, role: roleField.nullable() }))
    .mutation(async ({ ctx, input }) => {
      await ctx.container.get(Overview).mapGroup(ctx, input.groupId, input.role);
      return SUCCESS;
    }),
});
