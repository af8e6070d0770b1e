import { builtWorker, migrate, readTestVars } from "cruz/testing";
import { convertV4MiniflareOptions, fetch, Miniflare, Response } from "miniflare";
import { findFake } from "#test/fakes.ts";
import { findFreePort } from "#test/services/loopback.ts";

/** Every request that the app sends comes here. */
function outboundService(request) {
  const answer = findFake(request.url);
  return answer ? answer(request) : fetch(request, { redirect: "manual" });
}

/** `FREE_PLAN` among `vars` binds what `freePlan: true` would. */
export async function startServer(vars: Record<string, string>) {
  const port = await findFreePort();
  const url = `http://localhost:${port}`;
  const assets = { directory: "build/client", routerConfig: { has_user_worker: true } };
  const { FREE_PLAN, ...ownVars } = vars;
  const host = { durableObjects: { APP_HOST: { className: "AppHost", useSQLite: true } } };
  const worker = builtWorker({ ...(await readTestVars()), APP_URL: url, ...ownVars });
  const passedLimits: string[] = [];
  async function PASSED_LIMITS(request) {
    passedLimits.push(await request.text());
    return new Response();
  }
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      ...worker,
      serviceBindings: { ...worker.serviceBindings, PASSED_LIMITS },
      ...(FREE_PLAN && host),
      assets,
      outboundService,
      port,
      cf: false,
    }),
  );
  const db = await miniflare.getD1Database("DB");
  await migrate(db);
  const query = async (sql, ...values) =>
    (
      await db
        .prepare(sql)
        .bind(...values)
        .all()
    ).results;
  return { url, query, miniflare, passedLimits, close: () => miniflare.dispose() };
}
