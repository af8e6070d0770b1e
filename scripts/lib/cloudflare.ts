import {
  experimental_readRawConfig as readRawConfig,
  unstable_convertConfigBindingsToStartWorkerBindings,
  unstable_readConfig as readConfig,
} from "wrangler";
import { type Declarations, requireBindings } from "#server/platform/env.ts";
import { run, tryRun } from "./cli.ts";
import { currentEnvironment } from "./environment.ts";
import type { Vars } from "./vars-files.ts";

export interface Project {
  name: string;
  accountId?: string;
  database: string;
  queue: string;
  vars: Vars;
  /** The names of all its bindings. */
  bindings?: string[];
  databaseId?: string;
  /** Whether it is served only on domains of its own. */
  hasOwnDomain?: boolean;
  /** Whether this environment sets `placement` itself. */
  hasOwnPlacement?: boolean;
}

/** wrangler.toml, checked for everything that the Worker needs. */
export function readProject(): Project {
  const config = readConfig({ config: "wrangler.toml" }, { hideWarnings: true });
  const d1 = config.d1_databases.find((it) => it.binding === "DB");
  const database = d1?.database_name;
  const queue = config.queues.producers?.find((it) => it.binding === "JOBS")?.queue;
  const needs = {
    'a [[d1_databases]] entry with binding = "DB" and a database_name': database,
    'a [[kv_namespaces]] entry with binding = "KV"': config.kv_namespaces.some(
      (it) => it.binding === "KV",
    ),
    'a [[queues.producers]] entry with binding = "JOBS"': queue,
    "a [[queues.consumers]] entry for the same queue": config.queues.consumers?.some(
      (it) => it.queue === queue,
    ),
    'crons = ["* * * * *"] under [triggers], for the cleanup cron': config.triggers.crons?.length,
    "no [secrets] section, which silently drops the optional local variables": !config.secrets,
  };
  const missing = Object.entries(needs).filter(([, isMet]) => !isMet);
  if (missing.length > 0 || !config.name || !database || !queue) {
    throw new Error(
      missing.map(([need]) => `wrangler.toml needs ${need}.`).join("\n") ||
        "wrangler.toml needs a name.",
    );
  }
  const { rawConfig } = readRawConfig({ config: "wrangler.toml" });
  const environment = currentEnvironment();
  return {
    name: config.name,
    accountId: config.account_id,
    database,
    databaseId: d1?.database_id,
    hasOwnDomain: !!(config.route ?? config.routes?.length) && !config.workers_dev,
    hasOwnPlacement: !!(environment ? rawConfig.env?.[environment] : rawConfig)?.placement,
    queue,
    vars: config.vars as Vars,
    bindings: Object.keys(unstable_convertConfigBindingsToStartWorkerBindings(config) ?? {}),
  };
}

export function requireDeclaredBindings({ bindings = [] }: Project, declared: Declarations): void {
  requireBindings(Object.fromEntries(bindings.map((name) => [name, true])), declared.bindings);
}

/** @public */
export function askWrangler<T>(...args: string[]): T {
  return JSON.parse(run("wrangler", args, { stdio: "pipe" })) as T;
}

/** The id of the account that wrangler is logged in to. */
export function requireAccount(project: Project): string {
  const { ok, stdout, output } = tryRun("wrangler", ["whoami", "--json"]);
  if (!ok) {
    const detail = output.includes('"loggedIn"') ? "" : output;
    throw new Error(
      `${detail}wrangler is not logged in. Run \`npx wrangler login\`, or set CLOUDFLARE_API_TOKEN.`,
    );
  }
  const { accounts } = JSON.parse(stdout) as { accounts: { id: string; name: string }[] };
  const id =
    project.accountId ??
    process.env.CLOUDFLARE_ACCOUNT_ID ??
    (accounts.length === 1 && accounts[0]?.id);
  if (id) return id;
  throw new Error(
    `Set account_id in wrangler.toml to one of:\n${accounts.map((it) => `  ${it.id}  ${it.name}`).join("\n")}`,
  );
}

interface RemoteDatabase {
  name: string;
  uuid: string;
  jurisdiction?: string | null;
}

/** By its `database_id` if it has one, as the Worker does: a restored copy has another name. */
export function findDatabase(project: Project): RemoteDatabase | undefined {
  const { database, databaseId } = project;
  const found = askWrangler<RemoteDatabase[]>("d1", "list", "--json").find((it) =>
    databaseId ? it.uuid === databaseId : it.name === database,
  );
  if (databaseId && !found)
    throw new Error(`This account has no database with the database_id ${databaseId}.`);
  return found;
}

/** @public */
export function findDatabaseId(project: Project): string | undefined {
  return findDatabase(project)?.uuid;
}

/** Gives a function that calls Cloudflare's API for the project's account, with wrangler's login. */
export function connectToApi(project: Project): <T>(path: string, body?: object) => Promise<T> {
  const accountId = requireAccount(project);
  const { token } = askWrangler<{ token?: string }>("auth", "token", "--json");
  const api = process.env.CLOUDFLARE_API_BASE_URL ?? "https://api.cloudflare.com/client/v4";
  return async <T>(path: string, body?: object) => {
    const response = await fetch(`${api}/accounts/${accountId}${path}`, {
      headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    });
    if (!response.ok)
      throw new Error(`Cloudflare answered ${response.status}: ${await response.text()}`);
    return (await response.json<{ result: T }>()).result;
  };
}

/** The names of the Worker's secrets. Any doubt throws: "none" would make a deploy replace them. */
export function listSecrets(): string[] {
  const { ok, stdout, output } = tryRun("wrangler", [
    "secret",
    "list",
    "--format",
    "json",
    "--config",
    "wrangler.toml",
  ]);
  if (ok) return (JSON.parse(stdout) as { name: string }[]).map((secret) => secret.name);
  if (/Worker ".+" not found/.test(output)) return [];
  throw new Error(`${output}Could not list the Worker's secrets, so nothing was deployed.`);
}
