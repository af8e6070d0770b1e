import { readProject } from "./cloudflare.ts";
import { loadDeclared } from "./declarations.ts";
import { readProdSecrets } from "./production.ts";
import { DEV_VARS, readVars } from "./vars-files.ts";

/** The features' variables with their defaults, as far as this machine's files show them. */
export async function readTargetSettings(isRemote: boolean): Promise<Record<string, unknown>> {
  const vars = { ...readProject().vars, ...(isRemote ? readProdSecrets() : readVars(DEV_VARS)) };
  return Object.fromEntries(
    Object.entries((await loadDeclared()).variables).map(([name, schema]) => [
      name,
      schema.safeParse(vars[name]?.trim() || undefined).data,
    ]),
  );
}
