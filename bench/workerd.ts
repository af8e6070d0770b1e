import {
  convertV4MiniflareOptions,
  Miniflare,
  type V4MiniflareOptions,
  type V4WorkerOptions,
} from "miniflare";
import { builtWorker } from "../packages/cli/src/lib/built-worker.ts";

/** One workerd for all of `workers`. Each has a socket of its own, with no proxy in front. */
export function startWorkerd(
  workers: V4WorkerOptions[],
  shared: Partial<V4MiniflareOptions> = {},
): Miniflare {
  return new Miniflare(
    convertV4MiniflareOptions({
      ...shared,
      cf: false,
      workers: workers.map((worker) => ({
        ...worker,
        unsafeDirectSockets: [{ host: "127.0.0.1" }],
      })),
    }),
  );
}

export async function databaseOf(workerd: Miniflare, worker: string): Promise<D1Database> {
  return (await workerd.getD1Database("DB", worker)) as unknown as D1Database;
}

/** Another Worker, with the same runtime settings as ours. */
export function plainWorker(name: string, path: string, database: string): V4WorkerOptions {
  const { compatibilityDate, compatibilityFlags } = builtWorker({});
  const modules = [{ type: "ESModule" as const, path }];
  return { name, modules, compatibilityDate, compatibilityFlags, d1Databases: { DB: database } };
}
