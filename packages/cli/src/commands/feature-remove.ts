import { execSync } from "node:child_process";
import { type SQL, sql } from "drizzle-orm";
import { run } from "../lib/cli.ts";
import { withDatabase } from "../lib/database.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";
import { countLockedOut } from "../lib/locked-out.ts";
import { checkMigrations } from "../lib/migration-check.ts";
import { readTargetSettings } from "../lib/target-settings.ts";
import { type Feature, featuresIn } from "../project/features.ts";
import { requireCleanTree, TAKE_BACK } from "../project/git.ts";
import { findUsers, removeFeature } from "../project/remove-feature.ts";
import { findUnroutedPages } from "../project/routes.ts";
import {
  diffTrees,
  editPackage,
  filesIn,
  packageOf,
  readTree,
  remove,
  textOf,
  type Tree,
} from "../project/tree.ts";
import { applyChanges, printList } from "../upgrade/apply.ts";

async function warnOfLoss({ name, loss }: Feature, isRemote: boolean): Promise<void> {
  if (!loss) return;
  const queries = new Map<string, SQL>();
  if (loss.count) queries.set("Such users", sql.raw(loss.count));
  if (loss.logsIn)
    queries.set(
      "Users left with no login method",
      await countLockedOut(name, loss.logsIn, await readTargetSettings(isRemote)),
    );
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

function forgetTables(project: Tree, folder: string): void {
  const dependent = filesIn(project, "server/kept-tables").find((file) =>
    textOf(project, file).includes(`"./${folder}.ts"`),
  );
  if (dependent)
    throw new Error(`The tables in ${dependent} refer to its tables. Drop those first.`);
  project.delete(`server/kept-tables/${folder}.ts`);
}

export async function removeByName(
  name = "",
  flags: Target & { dropTables?: boolean },
): Promise<void> {
  chooseEnvironment(flags);
  const mine = readTree(".");
  const features = featuresIn(mine);
  const feature = features.find((it) => it.name === name);
  const earlier = packageOf(mine).removedFeatures?.[name];
  if (!feature && earlier && !(flags.dropTables && earlier.keepsTables))
    throw new Error(`${name} is removed already.`);
  const folder = (feature ?? earlier)?.folder;
  if (!folder)
    throw new Error(
      `Usage: npm run feature:remove -- NAME\nNAME is one of: ${features.map((it) => it.name).join(", ")}`,
    );
  const dependents = features.filter((it) => it.requires.includes(name)).map((it) => it.name);
  if (dependents.length > 0)
    throw new Error(`${name} is needed by ${dependents.join(" and ")}. Remove that first.`);
  requireCleanTree(".");
  if (feature) await warnOfLoss(feature, flags.remote);

  const project = new Map(mine);
  try {
    if (feature) removeFeature(project, feature, { keepsTables: true });
    // They test the template as it ships.
    remove(project, "scripts/template/tests", "scripts/template/released");
    const hasTables = project.has(`server/kept-tables/${folder}.ts`);
    const drops = hasTables && flags.dropTables;
    if (drops) forgetTables(project, folder);
    editPackage(project, (it) => {
      it.removedFeatures = {
        ...it.removedFeatures,
        [name]: { folder, keepsTables: hasTables && !drops },
      };
    });
    await applyChanges(diffTrees(mine, project));
    run("oxfmt", [], { stdio: "pipe" });
    if (drops) {
      run("drizzle-kit", ["generate", "--name", `drop_${folder}`], { stdio: "pipe" });
      checkMigrations();
      console.log("A new migration drops its tables and their rows, at the next start or deploy.");
    } else if (hasTables)
      console.log(
        "Its tables stay, in server/kept-tables/. Run this again with --drop-tables to drop them.",
      );
  } catch (cause) {
    execSync(TAKE_BACK);
    throw new Error(`${(cause as Error).message}\nNothing was changed.`, { cause });
  }
  printList(
    "These files still import it or use it, and need your edit:",
    feature ? findUsers(project, feature) : [],
  );
  printList(
    "These pages were among its routes, and need a new place in app/routes.ts:",
    findUnroutedPages(mine, project),
  );
  console.log(`${name} is removed. Review and commit that, or undo it with: ${TAKE_BACK}`);
}
