import { z } from "zod";
import { m } from "#messages/scim/en.ts";
import { idField } from "../auth/fields.ts";
import { MAPPABLE_ROLES } from "../orgs/admission.ts";
import type { Role } from "../orgs/schema.ts";
import type { Container } from "../platform/container.ts";
import { pageInput } from "../platform/paging.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { asOwner, asOwnerInSudo, requireEntitled } from "../sso/guards.ts";
import {
  listMappedGroups,
  listPeople,
  mapGroup,
  previewMapping,
  summariseDirectory,
} from "./overview.ts";
import { BASE_PATH } from "./protocol.ts";
import { createScimToken, listScimTokens, revokeScimToken } from "./tokens.ts";

const urlOf = ({ settings }: Container) => settings.APP_URL + BASE_PATH;
const searchInput = pageInput.extend({ query: z.string().trim().max(254).optional() });
const roleField = z.enum(MAPPABLE_ROLES as Role[], {
  error: () => m.unknownRole({ list: MAPPABLE_ROLES.join(", ") }),
});
const mappingInput = z.object({ groupId: idField, role: roleField.nullable() });

export const scimRouter = router({
  get: asOwner.query(async ({ ctx: { container, orgId } }) => {
    const [tokens, summary] = await Promise.all([
      listScimTokens(container, orgId),
      summariseDirectory(container, orgId),
    ]);
    return { url: urlOf(container), tokens, ...summary };
  }),

  listUsers: asOwner
    .input(searchInput)
    .query(({ ctx, input }) => listPeople(ctx.container, ctx.orgId, input)),

  listGroups: asOwner
    .input(searchInput)
    .query(({ ctx, input }) => listMappedGroups(ctx.container, ctx.orgId, input)),

  createToken: asOwnerInSudo.mutation(async ({ ctx }) => {
    await requireEntitled(ctx.container, ctx.orgId);
    return { url: urlOf(ctx.container), token: await createScimToken(ctx.container, ctx) };
  }),

  revokeToken: asOwnerInSudo
    .input(z.object({ tokenId: idField }))
    .mutation(async ({ ctx, input }) => {
      await revokeScimToken(ctx.container, ctx, input.tokenId);
      return SUCCESS;
    }),

  previewMapping: asOwner
    .input(mappingInput)
    .query(({ ctx, input }) => previewMapping(ctx.container, ctx.orgId, input.groupId, input.role)),

  mapGroup: asOwnerInSudo.input(mappingInput).mutation(async ({ ctx, input }) => {
    await mapGroup(ctx.container, ctx, input.groupId, input.role);
    return SUCCESS;
  }),
});
