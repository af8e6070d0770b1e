// The one way from the commands into the app: the project's scripts/tools.ts.
import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Config, Parts, Tools } from "./app-parts.ts";

export const TOOLS_FILE = "scripts/tools.ts";

export function explainLoadError(cause: unknown): never {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (!/ERR_MODULE_NOT_FOUND|ERR_PACKAGE_IMPORT_NOT_DEFINED|ERR_LOAD_URL/.test(String(code)))
    throw cause;
  throw new Error(`${message}\nIf you moved that file, correct its line in ${TOOLS_FILE}.`, {
    cause,
  });
}

/** Throws unless the app's `part` still exports `names`. */
export function requireExports(part: string, module: object | undefined, names: string[]): void {
  const missing = names.filter((name) => Reflect.get(module ?? {}, name) === undefined);
  if (missing.length > 0)
    throw new Error(
      `This command needs ${missing.join(" and ")}, and \`${part}\` in ${TOOLS_FILE} does not give that. Correct its line.`,
    );
}

/** Loads some exports of one part of the app, as Node runs it. */
export async function fromApp<Part extends keyof Parts, Name extends keyof Parts[Part] & string>(
  part: Part,
  ...names: Name[]
): Promise<Pick<Parts[Part], Name>> {
  const url = pathToFileURL(path.resolve(TOOLS_FILE)).href;
  const tools = (await import(url).catch((cause: Error) => {
    const advice = existsSync(TOOLS_FILE)
      ? "Correct it."
      : "Run this in your project's folder, or restore that file from git.";
    throw new Error(`${TOOLS_FILE} cannot be loaded: ${cause.message}\n${advice}`, { cause });
  })) as { default?: Partial<Tools> };
  const module = await tools.default?.[part]?.().catch(explainLoadError);
  requireExports(part, module, names);
  return module as Parts[Part];
}

export async function loadConfig(): Promise<Config> {
  return (await fromApp("config", "default")).default;
}
