import { globSync, rmSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { loadConfig } from "../lib/app.ts";
import { findTemplateOfClone, keepOwnFields } from "../project/clone.ts";
import { type Feature, featuresIn, withRequired } from "../project/features.ts";
import { askGit } from "../project/git.ts";
import { languagesIn } from "../project/languages.ts";
import { lastSnapshot, listMigrations } from "../project/migrations.ts";
import { type Name, readProjectName, setNames, TEMPLATE, workerNameOf } from "../project/names.ts";
import { makeProject } from "../project/new-project.ts";
import { findUsers, removeFeature } from "../project/remove-feature.ts";
import { TEMPLATE_ONLY } from "../project/render.ts";
import {
  diffTrees,
  filesIn,
  isClone,
  readTree,
  remove,
  textOf,
  type Tree,
} from "../project/tree.ts";
import { applyChanges, format } from "../upgrade/apply.ts";
import { isEdited as isEditedSince } from "../upgrade/merge-files.ts";

const LOCAL_DATABASES = ".wrangler/state/v3/d1/*/*.sqlite";

/** Why the clone's migrations must stay as they are, if they must. */
function findReasonToKeep(clone: Tree, pristine?: Tree): string | undefined {
  if (workerNameOf(clone) !== TEMPLATE || globSync(".*.vars").some((it) => it !== ".dev.vars"))
    return "it may be deployed";
  if (!pristine) return "git cannot tell which are the template's";
  const files = [clone, pristine].flatMap((it) => filesIn(it, "drizzle"));
  if (files.some((it) => !it.endsWith(".DS_Store") && isEditedSince(pristine, clone, it)))
    return "some are your own";
  return undefined;
}

/** Brings the data of `npm start` to where the one new migration would have left it. */
function adoptLocalData(clone: Tree, project: Tree): void {
  for (const file of globSync(LOCAL_DATABASES)) {
    const db = new DatabaseSync(file, { enableForeignKeyConstraints: false, timeout: 5000 });
    if (db.prepare("select 1 from sqlite_master where name = 'd1_migrations'").get()) {
      const applied = db
        .prepare("select name from d1_migrations")
        .all()
        .map((it) => `drizzle/${String(it.name)}`);
      const unused = Object.keys(lastSnapshot(clone).tables).filter(
        (it) => !lastSnapshot(project).tables[it],
      );
      const statements = [
        ...listMigrations(clone)
          .filter((it) => !applied.includes(it))
          .map((it) => textOf(clone, it)),
        ...unused.map((table) => `drop table if exists "${table}"`),
        "delete from d1_migrations",
        ...listMigrations(project).map(
          (it) => `insert into d1_migrations (name) values ('${it.slice("drizzle/".length)}')`,
        ),
      ];
      db.exec(["begin", ...statements, "commit"].join("\n;"));
    }
    db.close();
  }
}

/** Throws if git could not bring one of these files back. */
function requireCommitted(files: string[]): void {
  if (!askGit(".", "rev-parse", "HEAD")) return;
  const unsaved = [
    askGit(".", "diff", "--name-only", "--relative", "--no-renames", "HEAD"),
    askGit(".", "ls-files", "--others", "--exclude=node_modules"),
  ].flatMap((list) => list?.split("\n") ?? []);
  const atRisk = files.filter((it) => unsaved.includes(it));
  if (atRisk.length > 0)
    throw new Error(
      `This would delete your uncommitted changes to:\n  ${atRisk.join("\n  ")}\nCommit or move them first.`,
    );
}

/** Those of `features` that none of the owner's files imports. */
function findUnused(clone: Tree, features: Feature[]): Feature[] {
  const rest = new Map(clone);
  remove(rest, ...TEMPLATE_ONLY);
  for (const feature of features) removeFeature(rest, feature);
  const used = features.filter((it) => findUsers(rest, it).length > 0);
  const needed = withRequired(featuresIn(clone), used).map((it) => it.name);
  return features.filter((it) => !needed.includes(it.name));
}

async function makeLean(clone: Tree, typed: string): Promise<void> {
  const { pristine, ...template } = findTemplateOfClone(clone);
  const config = (await loadConfig()) as unknown as Record<
    string,
    { enabled?: boolean; locales?: string[] }
  >;
  const off = featuresIn(clone).filter((it) => it.optIn && !config[it.name]?.enabled);
  const unwanted = findUnused(clone, off);
  const isEdited = (file: string) => isEditedSince(pristine ?? clone, clone, file);
  const isOffered = (it: string) =>
    config.i18n?.locales?.some((tag) => `${tag}-`.startsWith(`${it}-`));
  const isOwn = (it: string) =>
    filesIn(clone, "messages").some((file) => file.endsWith(`/${it}.ts`) && isEdited(file));
  const languages = languagesIn(clone).filter((it) => isOffered(it) || isOwn(it));
  const reasonToKeep = findReasonToKeep(clone, pristine);

  const project = await makeProject(clone, template, {
    name: typed,
    unwanted,
    languages,
    keepsMigrations: !!reasonToKeep,
  });
  if (pristine) keepOwnFields(project, clone, pristine);
  // The changelog only moves, and the one migration stands for the others.
  const gone = [...clone.keys()].filter(
    (it) => !project.has(it) && !/^(drizzle\/|CHANGELOG\.md$)|\.DS_Store$/.test(it),
  );
  requireCommitted(gone);
  const lost = gone.filter(isEdited);
  await applyChanges(diffTrees(clone, project));
  format(["package.json"]);
  if (!reasonToKeep) adoptLocalData(clone, project);
  for (const leftover of ["packages/cli", "bench", "scripts/template"])
    rmSync(leftover, { recursive: true, force: true });
  if (globSync("packages/*").length === 0) rmSync("packages", { recursive: true, force: true });

  const removed = [
    "The source of the commands, which are now the package `cruz` in vendor/",
    "The benchmark, and the template's own tests and screenshots",
    clone.has("LICENSE") &&
      !project.has("LICENSE") &&
      "LICENSE. Our notice is in NOTICE.md, and your licence is yours to choose.",
    ...unwanted.map(
      ({ name }) => `The feature ${name}, which was off: npm run feature:add -- ${name}`,
    ),
    ...languagesIn(clone)
      .filter((it) => !languages.includes(it))
      .map((it) => `The language ${it}, which was not offered: npm run language:add -- ${it}`),
    !reasonToKeep &&
      `${listMigrations(clone).length} migrations, for one that makes the same tables`,
    ...lost.map((file) => `${file}, which you had edited. git's history has it.`),
  ];
  console.log(`Removed:\n  ${removed.filter(Boolean).join("\n  ")}`);
  if (reasonToKeep) console.log(`The migrations stay as they are, since ${reasonToKeep}.`);
}

async function renameOnly(project: Tree, name: Name): Promise<void> {
  const renamed = new Map(project);
  setNames(renamed, name);
  await applyChanges(diffTrees(project, renamed));
}

export async function rename(typed: string): Promise<void> {
  const name = readProjectName(typed);
  const tree = readTree(".");
  await (isClone(tree) ? makeLean(tree, typed) : renameOnly(tree, name));
  console.log(`The project is now ${name.id}, shown as "${name.title}".`);
  console.log(
    "If it was deployed under another name, its users stay in the database of that name.",
  );
}
