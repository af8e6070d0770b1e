import {
  experimental_readRawConfig as readRawConfig,
  unstable_convertConfigBindingsToStartWorkerBindings,
  unstable_readConfig as readConfig,
} from "wrangler";
import type { Declarations } from "./app-parts.ts";
import { fromApp } from "./app.ts";
import { tryRun } from "./cli.ts";
import { ApiError, callApi, type CallOptions } from "./cloudflare-api.ts";
import { currentEnvironment } from "./environment.ts";
import type { Vars } from "./vars-files.ts";

const { requireBindings } = await fromApp("settings", "requireBindings");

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
  /** Those of its routes that are custom domains. */
  domains?: { hostname: string; zone_id?: string; zone_name?: string }[];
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
    // Under Workers Builds, `wrangler deploy` uploads to this Worker whatever the file says.
    name: process.env.WRANGLER_CI_OVERRIDE_NAME || config.name,
    accountId: config.account_id,
    database,
    databaseId: d1?.database_id,
    hasOwnDomain: !!(config.route ?? config.routes?.length) && !config.workers_dev,
    hasOwnPlacement: !!(environment ? rawConfig.env?.[environment] : rawConfig)?.placement,
    domains: (config.routes ?? [config.route]).flatMap((it) => {
      if (typeof it !== "object" || !("custom_domain" in it) || !it.custom_domain) return [];
      const { pattern, zone_id, zone_name } = it as {
        pattern: string;
        zone_id?: string;
        zone_name?: string;
      };
      return { hostname: pattern, zone_id, zone_name };
    }),
    queue,
    vars: config.vars as Vars,
    bindings: Object.keys(unstable_convertConfigBindingsToStartWorkerBindings(config) ?? {}),
  };
}

export function requireDeclaredBindings({ bindings = [] }: Project, declared: Declarations): void {
  requireBindings(Object.fromEntries(bindings.map((name) => [name, true])), declared.bindings);
}

let accountId: string | undefined;

function askWhoIsLoggedIn(triesLeft = 3): { id: string; name: string }[] {
  const { ok, stdout, output } = tryRun("wrangler", ["whoami", "--json"]);
  if (ok) return (JSON.parse(stdout) as { accounts: { id: string; name: string }[] }).accounts;
  const isLoggedOut = output.includes('"loggedIn"');
  if (!isLoggedOut && triesLeft > 1) return askWhoIsLoggedIn(triesLeft - 1);
  if (isLoggedOut)
    throw new Error(
      "wrangler is not logged in. Run `npx wrangler login`, or set CLOUDFLARE_API_TOKEN.",
    );
  const cause = /^.*\[code: \d+\]/m.exec(output)?.[0].trim() ?? output.trim().split("\n")[0];
  throw new Error(
    `Cloudflare did not confirm your login: ${cause}\nCheck CLOUDFLARE_API_TOKEN if you set it, or run \`npx wrangler login\`, and try again.`,
  );
}

/** The id of the account that wrangler is logged in to. */
function requireAccount(project: Project): string {
  if (accountId) return accountId;
  const accounts = askWhoIsLoggedIn();
  const named = project.accountId ?? (process.env.CLOUDFLARE_ACCOUNT_ID || undefined);
  // A token may be unable to list the account that it is for.
  if (accounts.length === 0) accountId = named;
  else if (named ?? accounts.length === 1)
    accountId = accounts.find((it) => it.id === (named ?? it.id))?.id;
  if (accountId) return accountId;
  const choices = accounts.map((it) => `\n  ${it.id}  ${it.name}`).join("");
  throw new Error(
    `${named ? `This login has no access to the account ${named}.\n` : ""}Set account_id in wrangler.toml to one of:${choices || " the ids in Cloudflare's dashboard."}`,
  );
}

export type Api = <T>(path: string, body?: object, options?: CallOptions) => Promise<T>;

/** Gives a function that calls Cloudflare's API for the project's account, with wrangler's login. */
export function connectToApi(project: Project): Api {
  const account = `/accounts/${requireAccount(project)}`;
  return (path, body, options) => callApi(account + path, body, options);
}

export async function listAll<T>(api: Api, path: string): Promise<T[]> {
  const all: T[] = [];
  for (let page = 1; all.length === (page - 1) * 100; page += 1)
    all.push(...(await api<T[]>(`${path}?per_page=100&page=${page}`)));
  return all;
}

/** If a try loses its answer, the next is rejected as a duplicate, and `find` then has the result. */
export function create<T>(
  api: Api,
  path: string,
  body: object,
  find: () => Promise<T | undefined>,
): Promise<T> {
  return api<T>(path, body, { isRepeatable: true }).catch(
    async (error: unknown) => (await find()) ?? Promise.reject(error as Error),
  );
}

export interface RemoteDatabase {
  name: string;
  uuid: string;
  jurisdiction?: string | null;
}

/** By its `database_id` if it has one, as the Worker does: a restored copy has another name. */
export async function fetchDatabase(project: Project): Promise<RemoteDatabase | undefined> {
  const { database, databaseId } = project;
  const all = await listAll<RemoteDatabase>(connectToApi(project), "/d1/database");
  const found = all.find((it) => (databaseId ? it.uuid === databaseId : it.name === database));
  if (databaseId && !found)
    throw new Error(`This account has no database with the database_id ${databaseId}.`);
  return found;
}

/** Catches Cloudflare's "there is none", for a Worker or a subdomain. wrangler takes the same two codes. */
export function unlessMissing(error: unknown): undefined {
  if (error instanceof ApiError && (error.code === 10_007 || error.code === 10_090))
    return undefined;
  throw error;
}

/** The names of the Worker's secrets. Any doubt throws: "none" would make a deploy replace them. */
export async function fetchSecretNames(project: Project): Promise<string[]> {
  const path = `/workers/scripts/${project.name}/secrets`;
  const secrets = await connectToApi(project)<{ name: string }[]>(path)
    .catch(unlessMissing)
    .catch((cause: Error) => {
      const message = "Could not list the Worker's secrets, so nothing was deployed.";
      throw new Error(`${cause.message}\n${message}`, { cause });
    });
  return secrets?.map((secret) => secret.name) ?? [];
}
