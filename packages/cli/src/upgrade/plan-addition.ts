import { switchOn } from "../lib/choose-features.js";
import { addTables } from "../lib/feature-tables.js";
import { REGISTRATION_FILES } from "../lib/unregister.js";
import { mergeFiles } from "./merge-files.js";
import { mergePackages } from "./merge-packages.js";
import { findRemoved, hasFolder, toRecord } from "./plan.js";
import { jsonOf } from "./tree.js";

/** Merges into the project the difference that `features` make to its own version of the template. */
export async function planAddition(templates, template, mine, features) {
  const plan = { writes: new Map(), conflicts: [], notes: [] };
  const absent = features.filter((it) => !hasFolder(mine, it.folder));
  const removed = findRemoved(template, mine, template);
  const left = Object.fromEntries(
    Object.entries(removed).filter(([name]) => !absent.some((it) => it.name === name)),
  );
  const { name } = jsonOf(mine, "package.json");
  // A feature that was deleted by hand left its tables in the database, but no file for them.
  const asOnDisk = Object.entries(removed).map(([key, it]) => [
    key,
    key in left ? it : { ...it, keepsTables: mine.has(`server/kept-tables/${it.folder}.ts`) },
  ]);
  const [before, after] = await Promise.all(
    [Object.fromEntries(asOnDisk), left].map((without) =>
      templates.render(template, name, without),
    ),
  );
  const trees = [before, mine, after];
  mergeFiles(plan, trees, templates.newFolder(), { keepsBoth: true });
  for (const file of REGISTRATION_FILES.filter((it) => after.has(it) && !mine.has(it)))
    plan.notes.push(`You have no ${file}. Register the feature in the file that replaces it.`);
  mergePackages(plan, trees, {
    template: jsonOf(mine, "package.json").template,
    removedFeatures: toRecord(mine, left),
  });

  const migrated = new Map(mine);
  for (const it of absent.filter((one) => !removed[one.name].keepsTables))
    addTables(migrated, template, it.folder);
  for (const [file, entry] of migrated) if (entry !== mine.get(file)) plan.writes.set(file, entry);

  for (const it of features.filter((one) => one.optIn)) {
    const { bytes } = plan.writes.get("cruz.config.ts") ?? mine.get("cruz.config.ts");
    plan.writes.set("cruz.config.ts", { bytes: Buffer.from(switchOn(String(bytes), it.name)) });
  }
  // A doc that the owner has rewritten is no reason to stop.
  for (const file of plan.conflicts.filter((it) => it.endsWith(".md"))) {
    plan.writes.delete(file);
    plan.notes.push(`${String(file)} stays as you have it, without its words about the feature.`);
  }
  return { ...plan, conflicts: plan.conflicts.filter((it) => plan.writes.has(it)) };
}
