import { builtWorker, migrate, readTestVars } from "cruz/testing";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { findFreePort } from "#test/services/loopback.ts";

/** `FREE_PLAN` among `vars` binds what `freePlan: true` would. */
export async function startServer(vars: Record<string, string>) {
  const port = await findFreePort();
  const url = `http://localhost:${port}`;
  const assets = { directory: "build/client", routerConfig: { has_user_worker: true } };
  const { FREE_PLAN, ...ownVars } = vars;
  const host = { durableObjects: { APP_HOST: { className: "AppHost", useSQLite: true } } };
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      ...builtWorker({ ...(await readTestVars()), APP_URL: url, ...ownVars }),
      ...(FREE_PLAN && host),
      assets,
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
  return { url, query, miniflare, close: () => miniflare.dispose() };
}
