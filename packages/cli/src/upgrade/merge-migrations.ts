import { randomUUID } from "node:crypto";
import {
  appendMigration,
  JOURNAL,
  type Journal,
  lastSnapshot,
  listMigrations,
  type Snapshot,
  snapshotOf,
  type Tables,
} from "../project/migrations.ts";
import { jsonOf, textOf, type Tree } from "../project/tree.ts";
import { mergeJson } from "./merge-json.ts";

const nameOf = (tag: string) => tag.replace(/^\d+_/, "");
const isNew = (key: string, before?: object) => !Object.hasOwn(before ?? {}, key);
const has = (object: object, name: string) =>
  Object.keys(object).some((key) => key.toLowerCase() === name);

/** What a migration adds that the project has too, or changes that the project has dropped. */
function findClashes(before: Tables, mine: Tables, after: Tables, ownSql: string): string[] {
  const indexes = Object.assign({}, ...Object.values(mine).map((table) => table.indexes)) as object;
  const byHand = (name: string) =>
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
    const added = (kind: "columns" | "indexes") =>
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
export function mergeMigrations(
  project: Tree,
  base: Tree,
  next: Tree,
  droppedFolders: string[],
): void {
  const taken = jsonOf<Journal>(base, JOURNAL).entries.map(({ tag }) => nameOf(tag));
  const ownFiles = listMigrations(project);
  const ownSql = ownFiles.map((file) => textOf(project, file).replaceAll("\r", "")).join("\n");
  const { entries } = jsonOf<Journal>(next, JOURNAL);
  const clashes = [];

  for (const [position, { tag, when }] of entries.entries()) {
    const [name, sql] = [nameOf(tag), textOf(next, `drizzle/${tag}.sql`)];
    const isThere = ownFiles.some((file) => file.endsWith(`_${name}.sql`)) && ownSql.includes(sql);
    // A migration's name starts with its feature's folder.
    if (taken.includes(name) || isThere || droppedFolders.some((it) => name.startsWith(`${it}_`)))
      continue;
    const before = jsonOf<Snapshot>(next, snapshotOf(entries[position - 1]?.tag ?? tag));
    const [mine, after] = [lastSnapshot(project), jsonOf<Snapshot>(next, snapshotOf(tag))];
    clashes.push(...findClashes(before.tables, mine.tables, after.tables, ownSql));
    const tables = mergeJson(before.tables, mine.tables, after.tables, (_keys, own) => own);
    const id = mine.id === before.id ? after.id : randomUUID();
    appendMigration(
      project,
      name,
      sql,
      { ...mine, id, prevId: mine.id, tables, _meta: after._meta },
      when,
    );
  }
  if (clashes.length === 0) return;
  throw new Error(`Your database and the template's clash:\n  ${clashes.join("\n  ")}
Rename yours with a migration of your own, commit that, and upgrade again.`);
}
