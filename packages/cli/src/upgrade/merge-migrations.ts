import { randomUUID } from "node:crypto";
import { mergeJson } from "./merge-json.js";
import { jsonOf, toJsonFile } from "./tree.js";

export const JOURNAL = "drizzle/meta/_journal.json";
export const snapshotOf = (tag) => `drizzle/meta/${tag.split("_")[0]}_snapshot.json`;
const nameOf = (tag) => tag.replace(/^\d+_/, "");
/** A migration's name starts with its feature's folder. */
export const isOf = (folders, tag) =>
  folders.some((folder) => nameOf(tag).startsWith(`${folder}_`));
const isNew = (key, before) => !Object.hasOwn(before ?? {}, key);

export function lastSnapshot(tree) {
  const files = [...tree.keys()].filter((file) => /^drizzle\/meta\/\d+_snapshot\.json$/.test(file));
  return jsonOf(tree, files.toSorted((a, b) => a.localeCompare(b)).at(-1));
}

/** What a migration adds that the project has too, or changes that the project has dropped. */
function findClashes(before, mine, after, ownSql) {
  const has = (object, name) => Object.keys(object).some((key) => key.toLowerCase() === name);
  const indexes = Object.assign({}, ...Object.values(mine).map((table) => table.indexes));
  const byHand = (name) =>
    new RegExp(
      `create table (if not exists )?\\W?${name}\\b(?![^]*(drop|alter) table \\W?${name}\\b)`,
      "i",
    ).test(ownSql);
  return Object.entries(after).flatMap(([name, table]) => {
    if (JSON.stringify(table) === JSON.stringify(before[name])) return [];
    if (isNew(name, before) && (has(mine, name) || byHand(name)))
      return `Both made a table named ${name}.`;
    if (!isNew(name, before) && !mine[name])
      return `The template changes the table ${name}, which this project no longer has.`;
    const added = (kind) =>
      Object.keys(table[kind]).filter((key) => isNew(key, before[name]?.[kind]));
    return [
      ...added("columns").flatMap((key) =>
        has(mine[name]?.columns ?? {}, key) ? `Both made a column named ${name}.${key}.` : [],
      ),
      ...added("indexes").flatMap((key) =>
        has(indexes, key) ? `Both made an index named ${key}.` : [],
      ),
    ];
  });
}

/**
 * Appends the template's new migrations under the project's next numbers. Each gets the project's
 * snapshot plus its own change, so drizzle-kit sees one history and finds nothing to do.
 */
export function mergeMigrations(plan, [base, mine, next], droppedFolders) {
  const journal = jsonOf(mine, JOURNAL);
  const taken = jsonOf(base, JOURNAL).entries.map(({ tag }) => nameOf(tag));
  const ownFiles = [...mine.keys()]
    .filter((file) => /^drizzle\/\d+_.*\.sql$/.test(file))
    .toSorted((a, b) => a.localeCompare(b));
  const ownSql = ownFiles
    .map((file) => String(mine.get(file).bytes).replaceAll("\r", ""))
    .join("\n");
  let number = Math.max(
    journal.entries.at(-1).idx,
    ...ownFiles.map((file) => Number.parseInt(file.slice(8), 10)),
  );
  let snapshot = lastSnapshot(mine);
  const clashes = [];

  for (const [position, entry] of jsonOf(next, JOURNAL).entries.entries()) {
    const name = nameOf(entry.tag);
    const sql = next.get(`drizzle/${entry.tag}.sql`);
    const isThere =
      ownFiles.some((file) => file.endsWith(`_${name}.sql`)) && ownSql.includes(String(sql.bytes));
    if (taken.includes(name) || isThere || isOf(droppedFolders, entry.tag)) continue;
    const before = jsonOf(next, snapshotOf(jsonOf(next, JOURNAL).entries[position - 1].tag));
    const after = jsonOf(next, snapshotOf(entry.tag));
    clashes.push(...findClashes(before.tables, snapshot.tables, after.tables, ownSql));
    const tables = mergeJson(before.tables, snapshot.tables, after.tables, (_keys, own) => own);
    const id = snapshot.id === before.id ? after.id : randomUUID();
    snapshot = { ...snapshot, id, prevId: snapshot.id, tables, _meta: after._meta };

    const tag = `${String(++number).padStart(4, "0")}_${name}`;
    journal.entries.push({
      ...entry,
      idx: number,
      when: Math.max(entry.when, journal.entries.at(-1).when + 1),
      tag,
    });
    plan.writes
      .set(`drizzle/${tag}.sql`, sql)
      .set(snapshotOf(tag), toJsonFile(snapshot))
      .set(JOURNAL, toJsonFile(journal));
  }
  if (clashes.length === 0) return;
  throw new Error(`Your database and the template's clash:\n  ${clashes.join("\n  ")}
Rename yours with a migration of your own, commit that, and upgrade again.`);
}
