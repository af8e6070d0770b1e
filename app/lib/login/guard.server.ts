// What a guard does for a procedure, for a route that may call none.
import { AuditLog } from "#server/auth/audit.ts";
import { sessionProcedure } from "#server/auth/guards.ts";
import { ANY_SCOPE } from "#server/auth/keys.ts";
import { type Meta, type RequestContext, router } from "#server/platform/trpc.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";

/** Runs the guard of `sessionProcedure` by itself. With `isRecheck` it counts against no limit. */
export function runGuard(
  page: RequestContext,
  { isRecheck, ...meta }: Meta & { isRecheck: boolean },
) {
  const endpoint = sessionProcedure
    .meta({ ...meta, scope: meta.scope ?? ANY_SCOPE })
    .query(({ ctx: { userId, impersonatorId, credential } }) => ({
      userId,
      impersonatorId,
      credential,
    }));
  return router({ endpoint })
    .createCaller({ ...page, isRecheck })
    .endpoint();
}

export async function recordImpersonator(
  { request, url, context }: RouteArgs,
  { userId, impersonatorId }: { userId: string; impersonatorId?: string | null },
): Promise<void> {
  if (!impersonatorId || ["GET", "HEAD"].includes(request.method)) return;
  const { container } = context.get(pageContext);
  await container.get(AuditLog).recordImpersonated(impersonatorId, userId, url.pathname);
}
