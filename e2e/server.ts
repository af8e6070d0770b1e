import { readdirSync, readFileSync } from "node:fs";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { randomToken } from "#server/platform/crypto.ts";
import { findFreePort } from "#test/services/loopback.ts";

/** Miniflare's options for the production build, with a D1, KV and queue of its own in memory. */
export function builtWorker(vars: Record<string, string>) {
  const wrangler = JSON.parse(readFileSync("build/server/wrangler.json", "utf8"));
  const chunks = readdirSync("build/server/assets").filter((name) => name.endsWith(".js"));
  const files = ["index.js", ...chunks.map((name) => `assets/${name}`)];
  return {
    name: "app",
    modulesRoot: "build/server",
    modules: files.map((file) => ({ type: "ESModule", path: `build/server/${file}` })),
    compatibilityDate: wrangler.compatibility_date,
    compatibilityFlags: wrangler.compatibility_flags,
    d1Databases: ["DB"],
    kvNamespaces: ["KV"],
    queueProducers: { JOBS: "jobs" },
    queueConsumers: { jobs: { maxBatchTimeout: 0 } },
    bindings: { JWT_SECRET: randomToken(), ...vars },
  };
}

export async function migrate(db) {
  const files = readdirSync("drizzle").filter((name) => name.endsWith(".sql"));
  for (const file of files.toSorted()) {
    const statements = readFileSync(`drizzle/${file}`, "utf8").split("--> statement-breakpoint");
    await db.batch(statements.map((statement) => db.prepare(statement)));
  }
}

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
  await migrate(db);
  const query = async (sql, ...values) =>
    (
      await db
        .prepare(sql)
        .bind(...values)
        .all()
    ).results;
  return { url, query, close: () => miniflare.dispose() };
}
