import { z } from "zod";
import { m } from "#messages/mcp/en.ts";
import { idField, limitItems } from "../auth/fields.ts";
import { NO_IMPERSONATION, recentMfaProcedure, sessionProcedure } from "../auth/guards.ts";
import { invalidInput } from "../platform/errors.ts";
import { type RequestContext, router, SUCCESS } from "../platform/trpc.ts";
import { MAX_QUERY_LENGTH, readAuthorizationRequest } from "./authorization-requests.ts";
import { countGrants, createGrant, listGrants, revokeGrant } from "./grants.ts";
import { listScopes } from "./tools.ts";
import { isLocal, placeOf } from "./urls.ts";

const requestInput = z.object({ query: z.string().max(MAX_QUERY_LENGTH) });
const scopesField = limitItems(z.array(idField), 1000);

function readRequest(ctx: RequestContext & { userId: string }, query: string) {
  return readAuthorizationRequest(ctx.container, query, ctx.userId, listScopes(ctx));
}

export const connectedAppRouter = router({
  preview: sessionProcedure
    .meta(NO_IMPERSONATION)
    .input(requestInput)
    .query(async ({ ctx, input }) => {
      const request = await readRequest(ctx, input.query);
      const { client, redirectUri, scopes, error } = request;
      return {
        name: client.name,
        publisher: client.staleAt && new URL(client.id).hostname,
        place: placeOf(redirectUri),
        isLocal: isLocal(new URL(redirectUri)),
        scopes,
        problem: error?.message ?? null,
        denyUrl: request.answer(
          error
            ? { error: error.code, error_description: error.message }
            : { error: "access_denied" },
        ),
      };
    }),

  allow: recentMfaProcedure
    .meta({ isWithinOrg: true })
    .input(requestInput.extend({ scopes: scopesField, orgId: idField.min(1).optional() }))
    .mutation(async ({ ctx, input: { query, scopes: ticked, orgId } }) => {
      const [request, held] = await Promise.all([
        readRequest(ctx, query),
        countGrants(ctx.container, ctx.userId),
      ]);
      if (request.error) throw invalidInput({ query: [request.error.message] });
      const usable = listScopes(ctx, { isLimited: !!orgId });
      const scopes = request.scopes.filter((it) => ticked.includes(it) && usable.includes(it));
      if (scopes.length === 0)
        throw invalidInput({ scopes: [orgId ? m.chooseAnOrgScope() : m.chooseAScope()] });
      const code = await createGrant(
        ctx.container,
        ctx.session,
        { ...request, scopes },
        held,
        orgId,
      );
      return { url: request.answer({ code }) };
    }),

  list: sessionProcedure.query(({ ctx }) => listGrants(ctx.container, ctx.session)),

  revoke: sessionProcedure
    .meta(NO_IMPERSONATION)
    .input(z.object({ id: idField }))
    .mutation(async ({ ctx, input }) => {
      await revokeGrant(ctx.container, ctx.session, input.id);
      return SUCCESS;
    }),
});
