import { runnerImport } from "vite";
import type { Config } from "#server/platform/config.ts";
import type { App } from "#server/platform/container.ts";
import type { Declarations } from "#server/platform/env.ts";
import type { Vars } from "./vars-files.ts";

const stubRuntime = {
  name: "stub-runtime",
  enforce: "pre" as const,
  resolveId: (id: string) => (id.startsWith("cloudflare:") ? "\0runtime" : null),
  load: (id: string) =>
    id === "\0runtime" ? "export const env = {}; export class DurableObject {}" : null,
};

/** Loads one of the app's files that only declares things. Vite compiles it, as it does for the Worker. */
export async function loadDeclaration<T>(file: string): Promise<T> {
  const options = { plugins: [stubRuntime], logLevel: "silent" as const };
  return (await runnerImport<T>(`./${file}`, options)).module;
}

/** What server/env.ts declares. */
export async function loadDeclared(): Promise<Declarations> {
  return (await loadDeclaration<{ declared: Declarations }>("server/env.ts")).declared;
}

/** The app with its config, for a look at its extensions. */
export async function loadApp(): Promise<App> {
  const config = await loadConfig();
  const { createApp } = await loadDeclaration<{ createApp: (config: Config) => App }>(
    "server/app.ts",
  );
  return createApp(config);
}

export function samplesOf({ variables }: Declarations): Vars {
  return Object.fromEntries(
    Object.entries(variables).flatMap(([name, schema]) => {
      const sample = schema.meta()?.sample;
      return typeof sample === "string" ? [[name, sample]] : [];
    }),
  );
}

export async function loadConfig(): Promise<Config> {
  return (await import("../../cruz.config.ts")).default;
}
