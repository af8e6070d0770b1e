import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { findFreePort } from "#test/services/loopback.ts";
import { builtWorker, createTables } from "../scripts/lib/built-worker.ts";

export async function startServer(vars: Record<string, string>) {
  const port = await findFreePort();
  const url = `http://localhost:${port}`;
  const assets = { directory: "build/client", routerConfig: { has_user_worker: true } };
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      ...builtWorker({ APP_URL: url, ...vars }),
      assets,
      port,
      cf: false,
    }),
  );
  const db = await miniflare.getD1Database("DB");
  await createTables(db);
  const query = async (sql, ...values) =>
    (
      await db
        .prepare(sql)
        .bind(...values)
        .all()
    ).results;
  return { url, query, close: () => miniflare.dispose() };
}
