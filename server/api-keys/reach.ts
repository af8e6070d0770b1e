// What a key with some scopes can call. The procedures themselves say so, and so the app's own count too.
import type { AnyTRPCProcedure } from "@trpc/server";
import { eq, sql } from "drizzle-orm";
import { z } from "zod";
import { identities } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import { callerColumns, listUnmet } from "../auth/sessions/caller.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import type { Container } from "../platform/container.ts";
import type { Meta, RequestContext } from "../platform/trpc.ts";
import { hasShownSecondFactor, PREFIX } from "./admission.ts";
import { apiKeys } from "./schema.ts";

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

/** One of its user's organisations whose rules, such as for 2FA or single sign-on, let the key in. */
export async function findOpenOrg(
  container: Container,
  keyId: string,
): Promise<string | undefined> {
  const { runtime, db } = container;
  const caller = { id: sql`${PREFIX + keyId}`, hasShown: hasShownSecondFactor(runtime) };
  const key = await db
    .select({
      ...callerColumns(runtime, caller),
      memberships: tenancyOf(runtime).memberships(sql`${apiKeys.orgId}`),
    })
    .from(apiKeys)
    .innerJoin(identities, eq(identities.id, apiKeys.userId))
    .where(eq(apiKeys.id, keyId))
    .get();
  const unmet = listUnmet(container, key?.orgLogins);
  const passesTwoFactor = !hasTwoFactors(runtime) || key?.meetsTwoFactor;
  return key?.memberships?.find(
    ({ id, requiresTwoFactor }) =>
      id === (key.orgLimit?.orgId ?? id) &&
      !unmet.includes(id) &&
      (passesTwoFactor || !requiresTwoFactor),
  )?.id;
}

/** A query that the key may make, and that needs no input but `someOrgId`. */
export async function findSampleQuery(
  context: Context,
  key: { scopes: string[]; orgId?: string },
  someOrgId?: string,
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
