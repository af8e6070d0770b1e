import type { Feature } from "../project/features.ts";
import { languagesIn } from "../project/languages.ts";
import { addTables, readSchema } from "../project/migrations.ts";
import { switchOn } from "../project/source.ts";
import { edit, packageOf, type Removed, type Tree } from "../project/tree.ts";
import { REGISTRATION_FILES } from "../project/unregister.ts";
import type { Plan } from "./apply.ts";
import { mergeFiles } from "./merge-files.ts";
import { mergePackages } from "./merge-packages.ts";
import { findRemoved, hasFolder, toRecord } from "./removed.ts";
import type { Template, Templates } from "./templates.ts";

/** Merges into the project the difference that `features` make to its own version of the template. */
export async function planAddition(
  templates: Templates,
  base: Template,
  mine: Tree,
  features: Feature[],
): Promise<Plan> {
  const plan: Plan = { project: new Map(mine), conflicts: [], notes: [] };
  const absent = features.filter((it) => !hasFolder(mine, it.folder));
  const removed = findRemoved(base.tree, mine, base.tree);
  const left = Object.fromEntries(
    Object.entries(removed).filter(([key]) => !absent.some((it) => it.name === key)),
  );
  const { name, template } = packageOf(mine);
  // A feature that was deleted by hand left its tables in the database, but no file for them.
  const asOnDisk = Object.entries(removed).map(
    ([key, it]) =>
      [
        key,
        key in left ? it : { ...it, keepsTables: mine.has(`server/kept-tables/${it.folder}.ts`) },
      ] as const,
  );
  const without = (these: Removed) =>
    templates.render(base, { name, removed: these, languages: languagesIn(mine) });
  const [before, after] = await Promise.all([without(Object.fromEntries(asOnDisk)), without(left)]);
  mergeFiles(plan, before, after, templates.newFolder(), { keepsBoth: true });
  for (const file of REGISTRATION_FILES.filter((it) => after.has(it) && !mine.has(it)))
    plan.notes.push(`You have no ${file}. Register the feature in the file that replaces it.`);
  mergePackages(plan, before, after, { template, removedFeatures: toRecord(mine, left) });

  const schema = await readSchema(base.tree);
  for (const { folder } of absent.filter((it) => !removed[it.name]?.keepsTables))
    addTables(plan.project, base.tree, schema, folder);
  for (const it of features.filter((one) => one.optIn))
    edit(plan.project, "cruz.config.ts", (text) => switchOn(text, it.name));
  // A doc that the owner has rewritten is no reason to stop.
  for (const [file, own] of mine)
    if (file.endsWith(".md") && plan.conflicts.includes(file)) {
      plan.project.set(file, own);
      plan.notes.push(`${file} stays as you have it, without its words about the feature.`);
    }
  return { ...plan, conflicts: plan.conflicts.filter((it) => !it.endsWith(".md")) };
}
