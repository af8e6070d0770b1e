import { readdirSync, readFileSync } from "node:fs";
import { randomToken } from "#server/platform/crypto.ts";

/** Miniflare's options for the production build, with a D1, KV and queue of its own. */
export function builtWorker(vars: Record<string, string>, name = "app") {
  const wrangler = JSON.parse(readFileSync("build/server/wrangler.json", "utf8")) as {
    compatibility_date: string;
    compatibility_flags: string[];
  };
  const chunks = readdirSync("build/server/assets").filter((file) => file.endsWith(".js"));
  const files = ["index.js", ...chunks.map((file) => `assets/${file}`)];
  return {
    name,
    modulesRoot: "build/server",
    modules: files.map((file) => ({ type: "ESModule" as const, path: `build/server/${file}` })),
    compatibilityDate: wrangler.compatibility_date,
    compatibilityFlags: wrangler.compatibility_flags,
    d1Databases: { DB: name },
    kvNamespaces: { KV: name },
    queueProducers: { JOBS: name },
    queueConsumers: { [name]: { maxBatchTimeout: 0 } },
    bindings: { JWT_SECRET: randomToken(), ...vars },
  };
}
