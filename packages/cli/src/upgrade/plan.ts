import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { featuresIn } from "../lib/choose-features.js";
import { findBase } from "./find-base.js";
import { askGit, git } from "./git.js";
import { mergeFiles } from "./merge-files.js";
import { lastSnapshot, mergeMigrations } from "./merge-migrations.js";
import { mergePackages } from "./merge-packages.js";
import { isTarball, readSource } from "./origin.js";
import { listSteps } from "./steps.js";
import { BASE_ARCHIVE, jsonOf, packTree } from "./tree.js";

export function readProject(root) {
  const files = git(root, "ls-files", "-z").split("\0");
  const present = files.filter((file) =>
    statSync(path.join(root, file), { throwIfNoEntry: false })?.isFile(),
  );
  return new Map(present.map((file) => [file, { bytes: readFileSync(path.join(root, file)) }]));
}

/** Whether `tree` has the feature in `folder`. A project that could leave it out may use that name itself. */
export const hasFolder = (tree, folder) =>
  tree.has("scripts/feature-add.js")
    ? tree.has(`server/${folder}/feature.json`)
    : [...tree.keys()].some((it) => it.startsWith(`server/${folder}/`));

/** Those that were recorded, those whose folder the owner deleted by hand, and new ones that they did not ask for. */
export function findRemoved(base, mine, next) {
  const project = jsonOf(mine, "package.json");
  const removed = { ...project.removedFeatures };
  // A project from before features could be chosen has always taken each one that is not opt-in.
  const hasChosen = base.has("scripts/feature-add.js");
  for (const { name, folder, optIn } of featuresIn(next)) {
    if (hasFolder(mine, folder) || !(hasFolder(base, folder) || hasChosen || optIn)) continue;
    const table = /sqliteTable\(\s*"(\w+)"/.exec(
      String(base.get(`server/${folder}/schema.ts`)?.bytes),
    )?.[1];
    const [theirs, own] = [base, mine].map((it) => lastSnapshot(it).tables[table]?.columns);
    // The owner may have a table of their own by that name.
    const keepsTables = !!theirs && !!own && Object.keys(theirs).every((it) => it in own);
    removed[name] ??= { folder, keepsTables };
  }
  return removed;
}

/** What package.json keeps of `removed`. A feature that was never chosen needs no record. */
export function toRecord(mine, removed) {
  const known = jsonOf(mine, "package.json").removedFeatures ?? {};
  const entries = Object.entries(removed).filter(([name, it]) => it.keepsTables || name in known);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The version of the template that the project has now. `addresses` may be repositories that hold it. */
export function findOwnVersion(
  templates,
  root,
  record,
  { from, addresses = [record.source] } = {},
) {
  const repositories = addresses.map(
    (address) => () =>
      address &&
      !isTarball(address) &&
      (!path.isAbsolute(address) || existsSync(address)) &&
      templates.clone(address),
  );
  return findBase(templates, { root, record, from, repositories });
}

/** Throws if the plan would write over a file that git ignores, since git could not bring it back. */
export function requireNothingIgnored(plan, mine, root) {
  const ignored = [...plan.writes.keys()].find(
    (file) => !mine.has(file) && existsSync(path.join(root, file)),
  );
  if (ignored)
    throw new Error(`The template adds ${ignored}, and you have one that git ignores. Move yours.`);
}

function isOlder(next, base) {
  if (next.repository && base.commit)
    return (
      askGit(next.repository, "merge-base", "--is-ancestor", next.commit, base.commit) !== undefined
    );
  const [ours, theirs] = [next, base].map(
    ({ tree }) => jsonOf(tree, "package.json").version.split("-")[0],
  );
  return ours.localeCompare(theirs, "en", { numeric: true }) < 0;
}

function isSameTree(a, b) {
  return a.size === b.size && [...a].every(([file, { bytes }]) => b.get(file)?.bytes.equals(bytes));
}

/**
 * Works out the whole upgrade and changes nothing. Gives undefined if there is nothing new.
 * `own` is the package that this runs from, when that is not the project.
 */
export async function planUpgrade(templates, root, { to, from, own }) {
  const mine = readProject(root);
  const project = jsonOf(mine, "package.json");
  if (!project || !mine.has("drizzle/meta/_journal.json"))
    throw new Error("Run this in the project's own folder.");
  const record = project.template ?? {};
  if (!to && !own && !record.source)
    throw new Error(
      "This project does not say where its template is. Name a git URL or a tarball with --to.",
    );

  const target =
    to || !own ? readSource(to ?? record.source, to ? (process.env.INIT_CWD ?? ".") : root) : own;
  const next = target.tree ? target : await templates.fetch(target);
  const addresses = [target.address, record.source, own?.source];
  const base = await findOwnVersion(templates, root, record, { from, addresses });
  if (isOlder(next, base)) return undefined;

  const removedFeatures = findRemoved(base.tree, mine, next.tree);
  const [before, after] = await Promise.all(
    [base, next].map(({ tree }) => templates.render(tree, project.name, removedFeatures)),
  );
  if (isSameTree(before, after)) return undefined;

  const { name, version } = jsonOf(next.tree, "package.json");
  const template = { name, version, source: target.source ?? record.source, commit: next.commit };
  const plan = {
    template,
    writes: new Map(),
    conflicts: [],
    notes: [],
    steps: listSteps(before, after, jsonOf(base.tree, "package.json").version),
  };
  for (const it of featuresIn(next.tree))
    if (it.name in removedFeatures && !hasFolder(base.tree, it.folder))
      plan.notes.push(
        `There is a new feature: ${it.summary ?? it.name}. To get it, run: npm run feature:add -- ${it.name}`,
      );
  const trees = [before, mine, after];
  const dropped = Object.values(removedFeatures).flatMap((it) => (it.keepsTables ? [] : it.folder));
  mergeMigrations(plan, trees, dropped);
  mergeFiles(plan, trees, templates.newFolder());
  mergePackages(plan, trees, {
    template,
    removedFeatures: toRecord(mine, removedFeatures),
  });
  if (!next.commit) plan.writes.set(BASE_ARCHIVE, { bytes: packTree(next.tree) });
  else if (mine.has(BASE_ARCHIVE)) plan.writes.set(BASE_ARCHIVE, undefined);
  requireNothingIgnored(plan, mine, root);
  return plan;
}
