import "./tool-env.ts";
import { getPlatformProxy } from "wrangler";
import { createApp } from "#server/app.ts";
import { Container, Runtime } from "#server/platform/container.ts";
import type { Env } from "#server/platform/env.ts";
import config from "../../cruz.config.ts";
import { run } from "./cli.ts";
import { checkMigrationsAreSafe } from "./migration-check.ts";
import { loadDevVars } from "./vars-files.ts";

export function migrateLocally(): void {
  checkMigrationsAreSafe();
  run("wrangler", ["d1", "migrations", "apply", "DB", "--local"], { stdio: "pipe" });
}

/** Lends `work` the bindings that `npm start` serves from, whether or not it is running. */
export async function withLocalBindings<T>(work: (env: Env) => Promise<T>): Promise<T> {
  const { env, dispose } = await getPlatformProxy<Env>({
    remoteBindings: false,
    envFiles: ["none"],
  });
  try {
    return await work(env);
  } finally {
    await dispose();
  }
}

/** Lends `work` the app's services, on the local data. */
export function withLocalApp<T>(work: (container: Container) => Promise<T>): Promise<T> {
  const vars = loadDevVars();
  return withLocalBindings(async (env) => {
    const pending: Promise<unknown>[] = [];
    // No consumer runs in a script. The sweep of `npm start` finds the jobs.
    const JOBS = { sendBatch: async () => {} } as unknown as Env["JOBS"];
    const runtime = new Runtime(createApp(config), { ...env, ...vars, JOBS });
    const result = await work(new Container(runtime, { waitUntil: (work) => pending.push(work) }));
    await Promise.all(pending);
    return result;
  });
}
