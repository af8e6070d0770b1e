// What a key with some scopes can call. The procedures themselves say so, and so the app's own count too.
import type { AnyTRPCProcedure } from "@trpc/server";
import { z } from "zod";
import type { Meta, RequestContext } from "../platform/trpc.ts";

type Context = Pick<RequestContext, "router">;

function listScoped({ router }: Context) {
  return Object.entries<AnyTRPCProcedure>(router?._def.procedures ?? {}).flatMap(
    ([path, { _def }]) => {
      const { scope, isWithinOrg } = (_def.meta ?? {}) as Meta;
      return scope ? { path, scope, isWithinOrg, type: _def.type, inputs: _def.inputs } : [];
    },
  );
}

/** Whether a key that is limited to an organisation can call anything with `scope`. */
export function worksInOrg(context: Context, scope: string): boolean {
  return listScoped(context).some((it) => it.scope === scope && it.isWithinOrg);
}

/** A query that the key may make, and that needs no input but `someOrgId`. */
export async function findSampleQuery(
  context: Context,
  key: { scopes: string[]; orgId?: string },
  someOrgId = key.orgId,
): Promise<{ path: string; input?: object } | undefined> {
  const queries = listScoped(context).filter(
    (it) => it.type === "query" && key.scopes.includes(it.scope),
  );
  const candidates = [
    ...(key.orgId ? [] : [undefined, {}]),
    ...(someOrgId ? [{ orgId: someOrgId }] : []),
  ];
  for (const input of candidates)
    for (const { path, isWithinOrg, inputs } of queries) {
      if (!!isWithinOrg !== (!!input && "orgId" in input)) continue;
      const takes = async (it: unknown) =>
        it instanceof z.ZodType && (await it.safeParseAsync(input)).success;
      if ((await Promise.all(inputs.map(takes))).every(Boolean)) return { path, input };
    }
  return undefined;
}
