import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { Declarations } from "./app-parts.ts";
import { fromApp } from "./app.ts";
import type { Project } from "./cloudflare.ts";
import { randomToken } from "./crypto.ts";
import { currentEnvironment } from "./environment.ts";
import { DEV_VARS, readVars, secretsSource, type Vars } from "./vars-files.ts";

const { isLoopback } = await fromApp("hosts", "isLoopback");
const { readSettings, VARIABLE_NAMES } = await fromApp(
  "settings",
  "readSettings",
  "VARIABLE_NAMES",
);

const IS_SECRET = /SECRET|API_KEY|INVITE_CODE/;

export function requireOwnNames({ name, database, queue }: Project): void {
  if ([name, database, queue].some((it) => /^cruz-starter(-staging)?(-jobs)?$/.test(it))) {
    throw new Error(
      "wrangler.toml still has the template's name, and two apps with one name would share their users.\nRun `npm run rename -- my-app`.",
    );
  }
}

/** What `.prod.vars`, or another environment's file, sets. A blank sets nothing. */
export function readProdSecrets(environment?: string): Vars {
  const { file, variable } = secretsSource(environment);
  const secrets = { ...(parseEnv(process.env[variable] ?? "") as Vars), ...readVars(file) };
  return Object.fromEntries(Object.entries(secrets).filter(([, value]) => value.trim()));
}

/** Throws unless the Worker would start. `deployed` names the secrets that it already has. */
export function checkProductionSettings(
  { vars }: Project,
  deployed: string[] = [],
  { variables }: Pick<Declarations, "variables"> = { variables: {} },
): void {
  const secrets = readProdSecrets();
  const local = readVars(DEV_VARS);
  const { file } = secretsSource();
  const section = currentEnvironment() ? `[env.${currentEnvironment()}.vars]` : "[vars]";
  const text = existsSync(file)
    ? readFileSync(file, "utf8")
    : process.env[secretsSource().variable];
  const cutOff = /^(\w+) *= *[^\s"'`#][^\s#]*#/m.exec(text ?? "")?.[1];
  if (cutOff) throw new Error(`Put ${cutOff} in quotes in ${file}, or it ends at its #.`);
  if ("routes" in vars)
    throw new Error(`routes is not a variable. Move it out of ${section}: see docs/deploying.md.`);
  for (const name of Object.keys(vars)) {
    if ((variables[name]?.meta()?.isSecret ?? IS_SECRET.test(name)) || name in secrets) {
      throw new Error(
        `Take ${name} out of ${section} in wrangler.toml, where it would replace the secret. It belongs in ${file}.`,
      );
    }
  }
  for (const name of ["JWT_SECRET", "ENCRYPTION_SECRET"]) {
    if (secrets[name] && secrets[name] === local[name])
      throw new Error(`${name} in ${file} is the local one. Remove it to get a new one.`);
  }

  // Values that deploying supplies, or that Cloudflare will not show, get stand-ins.
  const unseen = {
    JWT_SECRET: randomToken(),
    APP_URL: "https://app.workers.dev",
    EMAIL_API_KEY: deployed.includes("EMAIL_API_KEY") ? "set" : "",
  };
  const settings: Vars = { ...unseen, ...secrets, ...vars };
  if (isLoopback(settings.APP_URL ?? ""))
    throw new Error("APP_URL is a local URL. Set the public one, or none to use workers.dev.");
  if (/^http:/i.test(settings.APP_URL ?? "")) throw new Error("APP_URL must start with https://.");
  if ((settings.EMAIL_PROVIDER || "mailbox") === "mailbox") {
    throw new Error(
      `No mail provider is set, so nobody could verify an email or reset a password.\nSet EMAIL_PROVIDER and EMAIL_FROM under ${section} in wrangler.toml: see docs/email.md.`,
    );
  }
  const unhidden = Object.entries(variables).filter(
    ([name]) => name in settings || !deployed.includes(name),
  );
  try {
    readSettings(settings, Object.fromEntries(unhidden));
  } catch (cause) {
    const advice = `Secrets go in ${file}, and other settings under ${section} in wrangler.toml.`;
    throw new Error(`${(cause as Error).message}\n${advice}`, { cause });
  }
}

/** Says what looks like a typo, or like a setting for tests. */
export function warnOfOddSettings({ vars }: Project, { variables }: Declarations): void {
  for (const [name, value] of Object.entries({ ...readProdSecrets(), ...vars })) {
    if (!VARIABLE_NAMES.includes(name) && !(name in variables))
      console.log(
        `Warning: ${name} is not declared in server/env.ts or by a feature. Is it spelt right?`,
      );
    if (isLoopback(value)) console.log(`Warning: ${name} looks like a setting for tests.`);
  }
}
