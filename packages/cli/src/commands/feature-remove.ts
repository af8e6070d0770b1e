import { execSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type SQL, sql } from "drizzle-orm";
import { main, run, readFlags } from "./lib/cli.ts";
import { withDatabase } from "./lib/database.ts";
import { loadDeclaration } from "./lib/declarations.ts";
import { chooseEnvironment, REMOTE_FLAGS } from "./lib/environment.ts";
import type * as LockedOut from "./lib/locked-out.ts";
import { checkMigrations } from "./lib/migration-check.ts";
import { type Feature, listFeatures, listFiles, removeFeature } from "./lib/remove-feature.js";
import { readTargetSettings } from "./lib/target-settings.ts";
import { requireCleanTree, TAKE_BACK } from "./upgrade/git.js";

type Removed = Record<string, { folder: string; keepsTables: boolean } | undefined>;
const readPackage = () =>
  JSON.parse(readFileSync("package.json", "utf8")) as { removedFeatures?: Removed };

async function warnOfLoss({ name, loss }: Feature, isRemote: boolean): Promise<void> {
  if (!loss) return;
  const queries = new Map<string, SQL>();
  if (loss.count) queries.set("Such users", sql.raw(loss.count));
  if (loss.logsIn) {
    const { countLockedOut } = await loadDeclaration<typeof LockedOut>("scripts/lib/locked-out.ts");
    queries.set(
      "Users left with no login method",
      countLockedOut(name, loss.logsIn, await readTargetSettings(isRemote)),
    );
  }
  const where = isRemote
    ? "deployed database"
    : "local database (--remote counts the deployed one)";
  await withDatabase(isRemote, async (batch) => {
    console.log(`Warning: ${loss.text}`);
    for (const [who, query] of queries)
      console.log(`${who} in the ${where}: ${(await batch<{ n: number }>(query))[0]?.n}`);
    console.log();
  });
}

function dropTables(name: string, folder: string): void {
  const dependent = listFiles(".", "server/kept-tables").find((file) =>
    readFileSync(file, "utf8").includes(`"./${folder}.ts"`),
  );
  if (dependent)
    throw new Error(`The tables in ${dependent} refer to its tables. Drop those first.`);
  rmSync(`server/kept-tables/${folder}.ts`);
  const project = readPackage();
  project.removedFeatures = { ...project.removedFeatures, [name]: { folder, keepsTables: false } };
  writeFileSync("package.json", `${JSON.stringify(project, null, 2)}\n`);
  run("drizzle-kit", ["generate", "--name", `drop_${folder}`], { stdio: "pipe" });
  checkMigrations();
  console.log("A new migration drops its tables and their rows, at the next start or deploy.");
}

/** The owner's files that still import from it, or ask whether it is on. */
function findUsers({ name, folder }: Feature): string[] {
  const usesIt = new RegExp(
    `from "(#server|#messages|#app/routes|[./]+)/${folder}/|whenEnabled\\(\\s*config\\.${name}\\b`,
  );
  return ["app", "server", "scripts", "test", "e2e"]
    .flatMap((it) => listFiles(".", it))
    .filter((file) => usesIt.test(readFileSync(file, "utf8")));
}

const listRoutes = (): string[] =>
  readFileSync("app/routes.ts", "utf8").match(/(?<=")routes\/[^"]+/g) ?? [];

await main(async () => {
  const flag = { type: "boolean", default: false } as const;
  const { values, positionals } = readFlags({
    allowPositionals: true,
    options: { "drop-tables": flag, ...REMOTE_FLAGS },
  });
  chooseEnvironment(values);
  const features = listFeatures(".");
  const [name = ""] = positionals;
  const feature = features.find((it) => it.name === name);
  const earlier = readPackage().removedFeatures?.[name];
  if (!feature && earlier && !(values["drop-tables"] && earlier.keepsTables))
    throw new Error(`${name} is removed already.`);
  if (positionals.length !== 1 || !(feature || earlier)) {
    const names = features.map((it) => it.name).join(", ");
    throw new Error(
      `Usage: npm run feature:remove -- NAME [--drop-tables] [--remote [--env NAME]]\nNAME is one of: ${names}`,
    );
  }
  const dependents = features.filter((it) => it.requires.includes(name)).map((it) => it.name);
  if (dependents.length > 0)
    throw new Error(`${name} is needed by ${dependents.join(" and ")}. Remove that first.`);
  requireCleanTree(".");
  if (feature) await warnOfLoss(feature, values.remote);
  const routes = listRoutes();

  try {
    if (feature) {
      removeFeature(".", feature, { keepsTables: true });
      // They test the template as it ships.
      for (const it of ["tests", "released"])
        rmSync(`scripts/template/${it}`, { recursive: true, force: true });
      run("oxfmt", [], { stdio: "pipe" });
    }
    const removed = readPackage().removedFeatures?.[name];
    if (removed?.keepsTables && values["drop-tables"]) dropTables(name, removed.folder);
    else if (removed?.keepsTables)
      console.log(
        "Its tables stay, in server/kept-tables/. Run this again with --drop-tables to drop them.",
      );
  } catch (cause) {
    execSync(TAKE_BACK);
    throw new Error(`${(cause as Error).message}\nNothing was changed.`, { cause });
  }
  const users = feature ? findUsers(feature) : [];
  if (users.length > 0)
    console.log(
      `These files still import it or use it, and need your edit:\n  ${users.join("\n  ")}`,
    );
  const left = listRoutes();
  const orphans = routes.filter((it) => !left.includes(it) && existsSync(`app/${it}`));
  if (orphans.length > 0)
    console.log(
      `These pages were among its routes, and need a new place in app/routes.ts:\n  ${orphans.join("\n  ")}`,
    );
  console.log(`${name} is removed. Review and commit that, or undo it with: ${TAKE_BACK}`);
});
