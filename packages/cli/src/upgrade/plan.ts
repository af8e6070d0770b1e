// Works out a whole upgrade, and changes nothing.
import { featuresIn } from "../project/features.ts";
import { languagesIn } from "../project/languages.ts";
import { TEMPLATE } from "../project/names.ts";
import { findTarball, tarballFor, vendor } from "../project/own-package.ts";
import { diffTrees, type Package, packageOf, type Tree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { OLD_ARCHIVE } from "./find-base.ts";
import { followMoves, removeSettings } from "./follow-moves.ts";
import { reportLostImports, saveToolEdits } from "./left-tools.ts";
import { mergeFiles } from "./merge-files.ts";
import { mergeMigrations } from "./merge-migrations.ts";
import { mergePackages } from "./merge-packages.ts";
import { MOVES, REMOVED_SETTINGS } from "./moves.ts";
import { findRemoved, hasFolder, toRecord } from "./removed.ts";
import { listSteps } from "./steps.ts";
import type { Template, Templates } from "./templates.ts";

export interface Upgrade extends Plan {
  template: NonNullable<Package["template"]>;
  steps: string[];
}

/** Gives undefined if there is nothing new. `source` is where later upgrades will look. */
export async function planUpgrade(
  templates: Templates,
  mine: Tree,
  { base, next, source }: { base: Template; next: Template; source?: string },
): Promise<Upgrade | undefined> {
  const { name } = packageOf(mine);
  const removed = findRemoved(base.tree, mine, next.tree);
  const choices = { name, removed, languages: languagesIn(mine) };
  const [before, after] = await Promise.all([
    templates.render(base, choices),
    templates.render(next, choices),
  ]);
  const { version } = packageOf(next.tree);
  const tarball = findTarball(mine);
  const hasNewTools = tarball
    ? tarball !== tarballFor(next.tree)
    : version !== packageOf(base.tree).version;
  if (diffTrees(before, after).size === 0 && !hasNewTools) return undefined;

  const template = { name: TEMPLATE, version, source, commit: next.commit };
  const steps = listSteps(before, after, packageOf(base.tree).version);
  const plan: Upgrade = { project: new Map(mine), conflicts: [], notes: [], template, steps };
  const known = featuresIn(base.tree).map((it) => it.name);
  for (const it of featuresIn(next.tree))
    if (it.name in removed && !known.includes(it.name) && !hasFolder(base.tree, it.folder))
      plan.notes.push(
        `There is a new feature: ${it.summary || it.name}. To get it, run: npm run feature:add -- ${it.name}`,
      );

  const dropped = Object.values(removed).flatMap((it) => (it.keepsTables ? [] : it.folder));
  mergeMigrations(plan.project, base.tree, next.tree, dropped);
  followMoves(plan, before, after, MOVES);
  removeSettings(plan, REMOVED_SETTINGS);
  if (!base.tree.has("scripts/tools.ts")) saveToolEdits(plan, before, after, templates.newFolder());
  mergeFiles(plan, before, after, templates.newFolder());
  mergePackages(plan, before, after, { template, removedFeatures: toRecord(mine, removed) });
  reportLostImports(plan, mine);
  plan.project.delete(OLD_ARCHIVE);
  // A plain clone has the source of the commands.
  if (name !== TEMPLATE) await vendor(plan.project, { tree: next.tree, isExact: true });
  return plan;
}
