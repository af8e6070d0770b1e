import { existsSync, globSync } from "node:fs";
import path from "node:path";
import type { Declarations } from "../lib/app-parts.ts";
import { fromApp, loadConfig } from "../lib/app.ts";
import { readProject, requireDeclaredBindings } from "../lib/cloudflare.ts";
import { withDatabase } from "../lib/database.ts";
import { checkExtensions, loadDeclaration, loadDeclared } from "../lib/declarations.ts";
import { withLocalBindings } from "../lib/local.ts";
import { pendingMigrations } from "../lib/migrate.ts";
import { checkMigrations } from "../lib/migration-check.ts";
import { checkProductionSettings, requireOwnNames } from "../lib/production.ts";
import { DEV_VARS, loadDevVars, PROD_VARS, readVars, type Vars } from "../lib/vars-files.ts";
import { check } from "./check.ts";
import { requireCleanupKeepsUp } from "./cleanup.ts";
import { checkAlarm } from "./jobs.ts";

const { VARIABLE_NAMES } = await fromApp("settings", "VARIABLE_NAMES");

export async function checkLocal(): Promise<void> {
  await check("cruz.config.ts", "required", loadConfig);
  let declared: Declarations = { variables: {}, bindings: {} };
  await check(
    "server/env.ts and the features",
    "required",
    async () => (declared = await loadDeclared()),
  );
  await check("Bindings in wrangler.toml", "required", () =>
    requireDeclaredBindings(readProject(), declared),
  );
  await check("Local settings", "required", () => {
    if (!existsSync(DEV_VARS))
      throw new Error(`There is no ${DEV_VARS}. Run \`npm start\`, which makes it.`);
    loadDevVars(declared, readProject().vars);
  });
  await check("Names of the local settings", "advice", () => {
    const unknown = Object.keys(readVars(DEV_VARS)).filter(
      (name) => !VARIABLE_NAMES.includes(name) && !(name in declared.variables),
    );
    if (unknown.length > 0)
      throw new Error(
        `Nothing reads ${unknown.join(", ")}. See the spelling in docs/configuration.md, or declare it in server/env.ts.`,
      );
  });
  for (const file of globSync("server/*/doctor.ts")) {
    await check(`Settings for ${path.basename(path.dirname(file))}`, "advice", async () => {
      const { advise } = await loadDeclaration<{
        advise: (config: unknown, vars: Vars) => string | void;
      }>(file);
      const config = await loadConfig();
      const advice = advise(config, { ...readVars(DEV_VARS), ...readVars(PROD_VARS) });
      if (advice) throw new Error(advice);
    });
  }
  await check("Extension points", "required", checkExtensions);
  await check("Schema and migrations", "required", checkMigrations);
  let isMigrated = false;
  await check("Local database", "required", async () => {
    const names = (await withLocalBindings(({ DB }) => pendingMigrations(DB))).map(
      ([name]) => name,
    );
    if (names.length > 0)
      throw new Error(`Not applied: ${names.join(", ")}. Run \`npm run db:migrate\`.`);
    isMigrated = true;
  });
  if (isMigrated)
    await withDatabase(false, async (batch) => {
      await checkAlarm(batch, "advice", "");
      await check("Expired rows", "advice", () => requireCleanupKeepsUp(batch));
    });
  await check("Names for a deploy", "advice", () => requireOwnNames(readProject()));
  await check("Settings for a first deploy", "advice", () =>
    checkProductionSettings(readProject(), [], declared),
  );
}
