import { unstable_readConfig as readConfig } from "wrangler";
import "./tool-env.ts";

/** The flags of a command that can reach a deployed database. */
export interface Target {
  remote: boolean;
  env?: string;
}

/** The name of the [env.NAME] in use. Production has none. */
export function currentEnvironment(): string {
  return process.env.CLOUDFLARE_ENV ?? "";
}

export function listEnvironments(): string[] {
  const config = readConfig({ config: "wrangler.toml", env: "" }, { hideWarnings: true });
  return config.definedEnvironments ?? [];
}

/** Points this script, Vite and wrangler at the environment that `--env` or CLOUDFLARE_ENV names. */
export function chooseEnvironment({ env, remote }: Target): void {
  if (!remote) {
    if (env) throw new Error("--env names a deployed database, so it needs --remote too.");
    return;
  }
  const names = listEnvironments();
  const misspelt = Object.entries(process.env).find(
    ([key, value = ""]) => /^npm_config_(?!env$)/.test(key) && names.includes(value),
  );
  if (misspelt) throw new Error(`--${misspelt[0].slice(11)} is not a flag. Did you mean --env?`);
  if (env === "") throw new Error("--env is blank. For production, leave it out.");
  if (env && currentEnvironment() && env !== currentEnvironment())
    throw new Error(`--env is ${env}, but CLOUDFLARE_ENV is ${currentEnvironment()}.`);

  const name = env ?? currentEnvironment();
  if (!name || names.includes(name)) process.env.CLOUDFLARE_ENV = name;
  else if (name === "production") process.env.CLOUDFLARE_ENV = "";
  else throw new Error(`wrangler.toml has no [env.${name}]. For production, leave --env out.`);
}

/** For a command that is only ever local, in case npm swallowed a flag that says otherwise. */
export function refuseRemoteFlags(): void {
  const flag = ["remote", "env"].find((name) => process.env[`npm_config_${name}`]);
  if (flag)
    throw new Error(`This command changes the local database only, so it has no --${flag}.`);
}

/** For a command that a message suggests, which would otherwise go to production. */
export function envFlag(): string {
  return currentEnvironment() && ` --env ${currentEnvironment()}`;
}
