// Writes the migrations that a project gets at once: its first, and one for each feature that it adds.
import { randomUUID } from "node:crypto";
import { jsonOf, remove, textOf, toFile, toJsonFile, type Tree } from "./tree.ts";

export const JOURNAL = "drizzle/meta/_journal.json";
const BREAK = "--> statement-breakpoint\n";
const NO_SNAPSHOT = "00000000-0000-0000-0000-000000000000";

export interface Journal {
  entries: { idx: number; when: number; tag: string }[];
}

export type Tables = Record<
  string,
  { columns: Record<string, unknown>; indexes: Record<string, unknown> }
>;

export interface Snapshot {
  id: string;
  prevId: string;
  tables: Tables;
  _meta?: unknown;
}

/** The statements that make each table and its indexes, as all the migrations leave them. */
export type Schema = { table: string; sql: string }[];

export const snapshotOf = (tag: string): string =>
  `drizzle/meta/${tag.split("_")[0]}_snapshot.json`;

export function lastSnapshot(tree: Tree): Snapshot {
  const files = [...tree.keys()].filter((file) => /^drizzle\/meta\/\d+_snapshot\.json$/.test(file));
  return jsonOf(tree, files.toSorted().at(-1) ?? JOURNAL);
}

export function listMigrations(tree: Tree): string[] {
  return [...tree.keys()].filter((file) => /^drizzle\/\d+_.*\.sql$/.test(file)).toSorted();
}

/** SQLite itself says what they add up to, so that what was written by hand counts too. */
export async function readSchema(template: Tree): Promise<Schema> {
  const { DatabaseSync } = await import("node:sqlite");
  const db = new DatabaseSync(":memory:");
  for (const file of listMigrations(template)) db.exec(textOf(template, file).replaceAll("\r", ""));
  const rows = db
    .prepare(`select tbl_name as "table", sql from sqlite_master where sql is not null and name not glob 'sqlite_*'
      order by tbl_name, type != 'table', name`)
    .all() as Schema;
  // SQLite puts an added column on the line of the one before.
  return rows.map(({ table, sql }) => ({
    table,
    sql: sql.includes("\n") ? sql.replace(/\n?, (?=`\w+` [a-z])/g, ",\n\t") : sql,
  }));
}

export function tablesOf(template: Tree, folders: string[]): string[] {
  const sources = folders.map((folder) => textOf(template, `server/${folder}/schema.ts`)).join();
  return [...sources.matchAll(/sqliteTable\(\s*"(\w+)"/g)].flatMap((match) => match[1] ?? []);
}

/** Adds a migration after the project's last. */
export function appendMigration(
  tree: Tree,
  name: string,
  sql: string,
  snapshot: Snapshot,
  when = 0,
): void {
  const journal = jsonOf<Journal>(tree, JOURNAL);
  const last = journal.entries.at(-1);
  const numbers = listMigrations(tree).map((file) =>
    Number.parseInt(file.slice("drizzle/".length), 10),
  );
  const idx = Math.max(last?.idx ?? -1, ...numbers) + 1;
  const tag = `${String(idx).padStart(4, "0")}_${name}`;
  const entry = {
    idx,
    version: "6",
    when: Math.max(when, (last?.when ?? 0) + 1),
    tag,
    breakpoints: true,
  };
  tree
    .set(`drizzle/${tag}.sql`, toFile(sql))
    .set(snapshotOf(tag), toJsonFile(snapshot))
    .set(JOURNAL, toJsonFile({ ...journal, entries: [...journal.entries, entry] }));
}

function appendTables(
  tree: Tree,
  name: string,
  template: Tree,
  schema: Schema,
  isWanted: (table: string) => boolean,
) {
  const theirs = lastSnapshot(template);
  const mine =
    listMigrations(tree).length > 0 ? lastSnapshot(tree) : { id: NO_SNAPSHOT, tables: {} };
  const added = Object.entries(theirs.tables).filter(([table]) => isWanted(table));
  const sql = schema.filter((it) => isWanted(it.table)).map((it) => `${it.sql};\n`);
  const snapshot = {
    ...theirs,
    id: randomUUID(),
    prevId: mine.id,
    tables: { ...mine.tables, ...Object.fromEntries(added) },
  };
  appendMigration(
    tree,
    name,
    sql.join(BREAK),
    snapshot,
    jsonOf<Journal>(template, JOURNAL).entries.at(-1)?.when,
  );
}

/** Replaces the project's migrations with one, which leaves out the tables of the features in `folders`. */
export function squash(project: Tree, template: Tree, schema: Schema, folders: string[]): void {
  const unused = tablesOf(template, folders);
  remove(project, "drizzle");
  project.set(JOURNAL, toJsonFile({ ...jsonOf<Journal>(template, JOURNAL), entries: [] }));
  appendTables(project, "start", template, schema, (table) => !unused.includes(table));
}

/** Adds one migration that makes the feature's tables, as `template` has them. */
export function addTables(project: Tree, template: Tree, schema: Schema, folder: string): void {
  const theirs = tablesOf(template, [folder]);
  const clash = Object.keys(lastSnapshot(project).tables).find((it) =>
    theirs.includes(it.toLowerCase()),
  );
  if (clash)
    throw new Error(
      `It needs a table named ${clash}, and you have one. Rename yours in a migration, and commit that.`,
    );
  if (theirs.length > 0)
    appendTables(project, `add_${folder}`, template, schema, (it) => theirs.includes(it));
}
