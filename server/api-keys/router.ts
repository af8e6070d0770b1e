import { z } from "zod";
import { m } from "#messages/api-keys/en.ts";
import { idField, limitItems, lineField } from "../auth/fields.ts";
import { NO_IMPERSONATION, recentMfaProcedure, sessionProcedure } from "../auth/guards.ts";
import { router, SUCCESS } from "../platform/trpc.ts";
import { createApiKey, listApiKeys, revokeApiKey } from "./api-keys.ts";
import { worksInOrg } from "./reach.ts";
import { SCOPES } from "./scopes.ts";

const scopeNames = Object.keys(SCOPES);
const MAX_SCOPES = Math.max(100, scopeNames.length);
const scope = z.enum(scopeNames, { error: () => m.unknownScope({ list: scopeNames.join(", ") }) });
const days = { error: m.badDays };

const newKey = z.object({
  name: lineField(m.aName).min(1, { error: m.enterAName }),
  scopes: limitItems(
    z.array(scope, { error: m.chooseAScope }).min(1, { error: m.chooseAScope }),
    MAX_SCOPES,
  ).transform((scopes) => [...new Set(scopes)]),
  expiresInDays: z.int(days).min(1, days).max(3650, days).optional(),
  orgId: idField.min(1).optional(),
});

export const apiKeyRouter = router({
  create: recentMfaProcedure
    .meta({ isWithinOrg: true })
    .input(newKey)
    .mutation(({ ctx, input }) => {
      const scopes = input.scopes.filter((it) => !input.orgId || worksInOrg(ctx, it));
      return createApiKey(ctx.container, ctx.session, { ...input, scopes });
    }),

  list: sessionProcedure
    .input(z.object({ includeEnded: z.boolean().optional() }).optional())
    .query(({ ctx, input }) => listApiKeys(ctx.container, ctx.session, input)),

  revoke: sessionProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ keyId: idField }))
    .mutation(async ({ ctx, input }) => {
      await revokeApiKey(ctx.container, ctx.session, input.keyId);
      return SUCCESS;
    }),
});
