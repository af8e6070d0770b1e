import "./tool-env.ts";
import { getPlatformProxy } from "wrangler";
import { createApp } from "#server/app.ts";
import { Container, Runtime } from "#server/platform/container.ts";
import type { Env } from "#server/platform/env.ts";
import config from "../../cruz.config.ts";
import { migrate } from "./migrate.ts";
import { loadDevVars } from "./vars-files.ts";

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

export function migrateLocally(): Promise<void> {
  return withLocalBindings(({ DB }) => migrate(DB));
}

/** Lends `work` the app's services, on the local data. */
export function withLocalApp<T>(work: (container: Container) => Promise<T>): Promise<T> {
  const vars = loadDevVars();
  return withLocalBindings(async (env) => {
    await migrate(env.DB);
    const pending: Promise<unknown>[] = [];
    // No consumer runs in a script. The sweep of `npm start` finds the jobs.
    const JOBS = { sendBatch: async () => {} } as unknown as Env["JOBS"];
    const runtime = new Runtime(createApp(config), { ...env, ...vars, JOBS });
    const result = await work(new Container(runtime, { waitUntil: (work) => pending.push(work) }));
    await Promise.all(pending);
    return result;
  });
}
