import { globSync } from "node:fs";
import path from "node:path";
import type { V4WorkerOptions } from "miniflare";
import { randomToken } from "./crypto.ts";
import { readBindings } from "./test-worker.ts";

const TYPES = { ".js": "ESModule", ".wasm": "CompiledWasm", ".bin": "Data" } as const;

/** Miniflare's options for the production build, with a D1, KV and queue of its own. */
export function builtWorker(vars: Record<string, string>, name = "app"): V4WorkerOptions {
  const options = readBindings("build/server/wrangler.json");
  const files = [
    "build/server/index.js",
    ...globSync("build/server/*/**/*.{js,wasm,bin,txt,html,sql}"),
  ];
  const plus = <T>(theirs: unknown, ours: T) => ({ ...(theirs as object), ...ours });
  return {
    ...options,
    name,
    modulesRoot: "build/server",
    modules: files.map((file) => ({
      type: TYPES[path.extname(file) as keyof typeof TYPES] ?? ("Text" as const),
      path: file,
    })),
    d1Databases: plus(options.d1Databases, { DB: name }),
    kvNamespaces: plus(options.kvNamespaces, { KV: name }),
    queueProducers: plus(options.queueProducers, { JOBS: name }),
    queueConsumers: { [name]: { maxBatchTimeout: 0 } },
    bindings: { JWT_SECRET: randomToken(), ...vars },
  };
}
