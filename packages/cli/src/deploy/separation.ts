import { unstable_readConfig as readConfig } from "wrangler";
import { currentEnvironment, listEnvironments } from "../lib/environment.ts";
import { readProdSecrets } from "../lib/production.ts";

/** What an environment keeps its data in, is reached by and signs with. */
function belongingsOf(env: string): [what: string, value: unknown][] {
  const config = readConfig({ config: "wrangler.toml", env }, { hideWarnings: true });
  const settings = { ...readProdSecrets(env), ...config.vars };
  const routes = config.routes ?? (config.route ? [config.route] : []);
  return Object.entries({
    name: [config.name],
    database: config.d1_databases.flatMap((it) => [it.database_name, it.database_id]),
    "KV namespace": config.kv_namespaces.map((it) => it.id),
    queue: config.queues.producers?.map((it) => it.queue) ?? [],
    bucket: config.r2_buckets.map((it) => it.bucket_name),
    route: routes.map((it) => (typeof it === "string" ? it : it.pattern)),
    APP_URL: [settings.APP_URL],
    JWT_SECRET: [settings.JWT_SECRET],
    ENCRYPTION_SECRET: [settings.ENCRYPTION_SECRET],
  }).flatMap(([what, values]) => values.filter(Boolean).map((it): [string, unknown] => [what, it]));
}

export function requireNothingShared(): void {
  const current = currentEnvironment();
  const ours = new Set(belongingsOf(current).map(String));
  const builtFor = process.env.WRANGLER_CI_OVERRIDE_NAME;
  const owner = ["", ...listEnvironments()].find((it) => belongingsOf(it)[0]?.[1] === builtFor);
  if (owner !== undefined && owner !== current)
    throw new Error(
      `This build is connected to ${builtFor}, so it cannot deploy ${current || "production"}. Connect a build to each Worker.`,
    );
  // Production goes ahead whatever the others say, since they cannot be deployed like that.
  for (const other of current ? ["", ...listEnvironments()] : []) {
    const shared = other !== current && belongingsOf(other).find((it) => ours.has(String(it)));
    if (shared)
      throw new Error(
        `${current} has the same ${shared[0]} as ${other || "production"}. Give it its own.`,
      );
  }
}
