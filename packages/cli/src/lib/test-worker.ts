import type { V4WorkerOptions } from "miniflare";
import { unstable_getMiniflareWorkerOptions, unstable_readConfig } from "wrangler";
import { fromApp } from "./app.ts";
import { loadDeclared, samplesOf } from "./declarations.ts";
import type { Vars } from "./vars-files.ts";

const { VARIABLE_NAMES } = await fromApp("settings", "VARIABLE_NAMES");
// Playwright asks for each server that it starts, and loading the features takes a second.
let samples: Promise<Vars> | undefined;

/** Miniflare's options for a wrangler config's bindings, with none of its variables or secrets. */
export function readBindings(config: string): Partial<V4WorkerOptions> {
  const { workerOptions } = unstable_getMiniflareWorkerOptions(config);
  const {
    assets: _assets,
    bindings: _vars,
    modulesRules: _rules,
    rootPath: _root,
    cronTriggers: _crons,
    ...options
  } = workerOptions;
  return options as Partial<V4WorkerOptions>;
}

/** The app's own variables in tests: those under [vars], and then the declared samples. */
export async function readTestVars(): Promise<Vars> {
  const { vars } = unstable_readConfig({ config: "wrangler.toml" }, { hideWarnings: true });
  const own = Object.entries(vars).filter(([name]) => !VARIABLE_NAMES.includes(name));
  return {
    // So that the app's own sign-up rules do not stop the tests of everything else.
    SIGN_UP_EXEMPT_DOMAINS: "example.com,example.org,example",
    ...(Object.fromEntries(own) as Vars),
    ...(await (samples ??= loadDeclared().then(samplesOf))),
  };
}
