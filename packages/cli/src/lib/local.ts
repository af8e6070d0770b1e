import "./tool-env.ts";
import { mkdirSync, writeFileSync } from "node:fs";
import { experimental_readRawConfig, getPlatformProxy } from "wrangler";
import { readProject, requireDeclaredBindings } from "./cloudflare.ts";
import { loadDeclared } from "./declarations.ts";
import { migrate } from "./migrate.ts";
import { retryWhileLocked } from "./retry-while-locked.ts";
import { loadDevVars } from "./vars-files.ts";

interface Env {
  DB: D1Database;
  KV: KVNamespace;
}

const NEEDS_THE_WORKER = /^(main|durable_objects|migrations|workflows|exports|env)$/;

/** wrangler.toml without the classes that only the Worker itself has, which would be warned about. */
function writeStorageConfig(): string {
  const { rawConfig } = experimental_readRawConfig({ config: "wrangler.toml" });
  const rest = Object.entries(rawConfig).filter(([key]) => !NEEDS_THE_WORKER.test(key));
  if (!rawConfig.durable_objects && !rawConfig.workflows) return "wrangler.toml";
  mkdirSync(".wrangler", { recursive: true });
  writeFileSync(".wrangler/storage.json", JSON.stringify(Object.fromEntries(rest)));
  return ".wrangler/storage.json";
}

/** Lends `work` the bindings that `npm start` serves from, whether or not it is running. */
export async function withLocalBindings<T>(work: (env: Env) => Promise<T>): Promise<T> {
  const { env, dispose } = await getPlatformProxy<Env>({
    remoteBindings: false,
    envFiles: ["none"],
    configPath: writeStorageConfig(),
    persist: { path: ".wrangler/state/v3" },
  });
  try {
    return await work(env);
  } finally {
    await dispose();
  }
}

export function migrateLocally(): Promise<void> {
  return withLocalBindings(({ DB }) => retryWhileLocked(() => migrate(DB)));
}

/** Checks the local settings and bindings, and brings the database up to date. Gives the APP_URL of a proxy or a tunnel, if it is one. */
export async function prepareLocally(): Promise<URL | undefined> {
  const [declared, project] = [await loadDeclared(), readProject()];
  const { APP_URL = "" } = { ...project.vars, ...loadDevVars(declared, project.vars) };
  requireDeclaredBindings(project, declared);
  await migrateLocally();
  return APP_URL.startsWith("https:") ? new URL(APP_URL) : undefined;
}
