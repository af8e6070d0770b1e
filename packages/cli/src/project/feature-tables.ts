// Takes a feature's tables out of a new project's migrations, and puts them into an older project's.
// Plain JavaScript, because it runs before anything is installed. A tree is as in scripts/upgrade/tree.js.
import { randomUUID } from "node:crypto";
import { isOf, JOURNAL, lastSnapshot, snapshotOf } from "../upgrade/merge-migrations.js";
import { jsonOf, toJsonFile } from "../upgrade/tree.js";

const BREAK = "--> statement-breakpoint\n";

const sqlOf = (tree, tag) => String(tree.get(`drizzle/${tag}.sql`).bytes).replaceAll("\r", "");
const pick = (tables, isKept) =>
  Object.fromEntries(Object.entries(tables).filter(([name]) => isKept(name)));

function tablesOf(tree, folders) {
  const schemas = folders.map((folder) => tree.get(`server/${folder}/schema.ts`)?.bytes).join();
  return [...schemas.matchAll(/sqliteTable\(\s*"(\w+)"/g)].map((match) => match[1]);
}

function append(tree, name, sql, tables) {
  const [journal, before] = [jsonOf(tree, JOURNAL), lastSnapshot(tree)];
  const last = journal.entries.at(-1);
  const numbers = [...tree.keys()].map((file) => Number(/^drizzle\/(\d+)_/.exec(file)?.[1] ?? 0));
  const idx = Math.max(last.idx, ...numbers) + 1;
  const tag = `${String(idx).padStart(4, "0")}_${name}`;
  journal.entries.push({ ...last, idx, when: last.when + 1, tag });
  tree
    .set(`drizzle/${tag}.sql`, { bytes: Buffer.from(sql) })
    .set(snapshotOf(tag), toJsonFile({ ...before, id: randomUUID(), prevId: before.id, tables }))
    .set(JOURNAL, toJsonFile(journal));
}

/** Changes `tree`, whose features in `folders` have not been removed yet. */
export function leaveOutTables(tree, folders) {
  const theirs = tablesOf(tree, folders);
  const journal = jsonOf(tree, JOURNAL);
  const first = jsonOf(tree, snapshotOf(journal.entries[0].tag));
  const inFirst = theirs.filter((name) => name in first.tables);
  let prevId = first.id;
  for (const { tag } of journal.entries.slice(1)) {
    const snapshot = jsonOf(tree, snapshotOf(tag));
    if (isOf(folders, tag)) {
      for (const file of [`drizzle/${tag}.sql`, snapshotOf(tag)]) tree.delete(file);
      continue;
    }
    const tables = pick(snapshot.tables, (name) => !theirs.includes(name));
    if (theirs.length > 0) tree.set(snapshotOf(tag), toJsonFile({ ...snapshot, prevId, tables }));
    prevId = snapshot.id;
  }
  const entries = journal.entries.filter(({ tag }) => !isOf(folders, tag));
  if (entries.length < journal.entries.length)
    tree.set(JOURNAL, toJsonFile({ ...journal, entries }));
  if (inFirst.length === 0) return;

  // The first migration is frozen, and makes them. A table goes after those that refer to it.
  const isParent = (name) =>
    inFirst.some((it) =>
      Object.values(first.tables[it].foreignKeys).some((key) => key.tableTo === name),
    );
  const drops = inFirst
    .toSorted((a, b) => isParent(a) - isParent(b))
    .map((it) => `DROP TABLE \`${it}\`;`);
  append(tree, "drop_unused_tables", drops.join(BREAK), lastSnapshot(tree).tables);
}

/** Adds to `project` one migration that makes the feature's tables, as `template` has them. */
export function addTables(project, template, folder) {
  const theirs = tablesOf(template, [folder]);
  if (theirs.length === 0) return;
  const mine = lastSnapshot(project).tables;
  const clash = Object.keys(mine).find((name) => theirs.includes(name.toLowerCase()));
  if (clash)
    throw new Error(
      `It needs a table named ${clash}, and you have one. Rename yours in a migration, and commit that.`,
    );
  const [first, ...later] = jsonOf(template, JOURNAL).entries.map(({ tag }) => tag);
  const statements = [
    ...sqlOf(template, first)
      .split(BREAK)
      .filter((it) => theirs.includes(/(?:CREATE TABLE|INDEX .* ON) `(\w+)`/.exec(it)?.[1])),
    ...later.filter((tag) => isOf([folder], tag)).map((tag) => sqlOf(template, tag)),
  ];
  const added = pick(lastSnapshot(template).tables, (name) => theirs.includes(name));
  append(project, `add_${folder}`, statements.join(BREAK), { ...mine, ...added });
}
