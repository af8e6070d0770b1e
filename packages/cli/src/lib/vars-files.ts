import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseEnv } from "node:util";
import type { Declarations } from "./app-parts.ts";
import { fromApp } from "./app.ts";
import { randomToken } from "./crypto.ts";
import { samplesOf } from "./declarations.ts";

const { readSettings } = await fromApp("settings", "readSettings");

export const DEV_VARS = ".dev.vars";
export const PROD_VARS = ".prod.vars";
const DEFAULT_PORT = 5173;

export type Vars = Record<string, string>;

/** The file with an environment's secrets, and the variable that stands in for it in CI. */
export function secretsSource(environment = process.env.CLOUDFLARE_ENV): {
  file: string;
  variable: string;
} {
  const name = environment || "prod";
  return { file: `.${name}.vars`, variable: `${name.toUpperCase().replace(/\W/g, "_")}_VARS` };
}

/** A file's variables, however an editor saved it. */
export function readVars(file: string): Vars {
  if (!existsSync(file)) return {};
  const bytes = readFileSync(file);
  const isUtf16 = bytes[0] === 0xff;
  const text = new TextDecoder(isUtf16 ? "utf-16le" : "utf-8").decode(bytes);
  // Windows PowerShell writes UTF-16, which wrangler cannot read.
  if (isUtf16) writeFileSync(file, text);
  return parseEnv(text) as Vars;
}

export function appendVars(file: string, vars: Vars): void {
  const lines = Object.entries(vars).map(
    ([name, value]) => `${name}=${/[\s#$]/.test(value) ? `'${value}'` : value}\n`,
  );
  if (lines.length > 0)
    appendFileSync(file, `${existsSync(file) ? "\n" : ""}${lines.join("")}`, { mode: 0o600 });
}

/** The local variables, checked along with `shared`, from [vars]. The file is made if there is none. */
export function loadDevVars(declared?: Declarations, shared: Vars = {}): Vars {
  if (!existsSync(DEV_VARS)) {
    const APP_URL = `http://localhost:${DEFAULT_PORT}`;
    const samples = declared && samplesOf(declared);
    appendVars(DEV_VARS, {
      JWT_SECRET: randomToken(),
      APP_URL,
      EMAIL_PROVIDER: "mailbox",
      ...samples,
    });
  }
  const vars = readVars(DEV_VARS);
  try {
    readSettings({ ...shared, ...vars }, declared?.variables);
  } catch (error) {
    throw new Error(
      `Fix ${DEV_VARS}, or delete it to get a new one:\n${(error as Error).message}`,
      { cause: error },
    );
  }
  return vars;
}
