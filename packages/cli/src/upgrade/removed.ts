// Which of the template's features a project lacks.
import { featuresIn } from "../project/features.ts";
import { lastSnapshot, tablesOf } from "../project/migrations.ts";
import { filesIn, packageOf, type Removed, type Tree } from "../project/tree.ts";

/** Before version 0.3.0, a project took every feature that is not opt-in. */
const choosesFeatures = (tree: Tree) =>
  tree.has("scripts/tools.ts") || tree.has("scripts/feature-add.js");

/** Whether `tree` has the feature in `folder`. A project that could leave it out may use that name itself. */
export function hasFolder(tree: Tree, folder: string): boolean {
  return choosesFeatures(tree)
    ? tree.has(`server/${folder}/feature.json`)
    : filesIn(tree, `server/${folder}`).length > 0;
}

/** Those that were recorded, those whose folder the owner deleted by hand, and new ones that they did not ask for. */
export function findRemoved(base: Tree, mine: Tree, next: Tree): Removed {
  const removed = { ...packageOf(mine).removedFeatures };
  for (const { name, optIn, ...feature } of featuresIn(next)) {
    // The template may have moved it since.
    const { folder } = featuresIn(base).find((it) => it.name === name) ?? feature;
    if (hasFolder(mine, folder) || !(hasFolder(base, folder) || choosesFeatures(base) || optIn))
      continue;
    const [table = ""] = tablesOf(base, [folder]);
    const [theirs, own] = [base, mine].map((it) => lastSnapshot(it).tables[table]?.columns);
    // The owner may have a table of their own by that name.
    const keepsTables = !!theirs && !!own && Object.keys(theirs).every((it) => it in own);
    removed[name] = {
      folder: feature.folder,
      keepsTables: removed[name]?.keepsTables ?? keepsTables,
    };
  }
  return removed;
}

/** What package.json keeps of `removed`. A feature that was never chosen needs no record. */
export function toRecord(mine: Tree, removed: Removed): Removed | undefined {
  const known = packageOf(mine).removedFeatures ?? {};
  const entries = Object.entries(removed).filter(([name, it]) => it.keepsTables || name in known);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
