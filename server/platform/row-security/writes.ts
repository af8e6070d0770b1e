// Limits what a statement can write. A CTE does not hide the table that is being written to.
import {
  and,
  Column,
  eq,
  getTableColumns,
  getTableName,
  is,
  isNull,
  Param,
  SQL,
  sql,
  StringChunk,
} from "drizzle-orm";
import type { SQLiteColumn, SQLiteInsertConfig, SQLiteTable } from "drizzle-orm/sqlite-core";
import {
  explainOutOfScope,
  findOwned,
  type OwnerValues,
  ownerValues,
  type Scope,
} from "./owners.ts";

type Row = Record<string, unknown>;

/** Empty for a table that has no owner. */
function requireOwnerValues(table: SQLiteTable, scope: Scope): OwnerValues {
  const owned = findOwned(table);
  const values = owned ? ownerValues(owned, scope) : [];
  if (!values) throw new Error(`${explainOutOfScope(owned!)}.`);
  return values;
}

function keyOf(table: SQLiteTable, { name }: SQLiteColumn): string {
  const columns = getTableColumns(table);
  return Object.keys(columns).find((key) => columns[key]?.name === name) ?? name;
}

const valueOf = (given: unknown): unknown => (is(given, Param) ? given.value : given);

function isOwnRow(table: SQLiteTable, scope: Scope): SQL | undefined {
  const values = requireOwnerValues(table, scope);
  return and(...values.map(([column, id]) => (id === null ? isNull(column) : eq(column, id))));
}

/** The `where` of an update or a delete. The brackets keep an `or` from escaping. */
export function onlyOwnRows(table: SQLiteTable, scope: Scope, where?: SQL): SQL | undefined {
  return and(isOwnRow(table, scope), where && sql`(${where})`);
}

export function requireNoOtherOwner(table: SQLiteTable, scope: Scope, row: Row): void {
  for (const [column, id] of requireOwnerValues(table, scope)) {
    const key = keyOf(table, column);
    const given = valueOf(row[key]);
    if (given !== undefined && given !== id)
      throw new Error(
        `ctx.db cannot give a row of ${getTableName(table)} to another owner. Leave ${key} out, or use container.unscopedDb.`,
      );
  }
}

export function onlyOwnInsert(insert: SQLiteInsertConfig, scope: Scope): SQLiteInsertConfig {
  const { table, values, onConflict } = insert;
  const owned = findOwned(table);
  if (!owned) return insert;
  if (!Array.isArray(values))
    throw new Error(
      `ctx.db cannot check who owns the rows that a select inserts into ${getTableName(table)}. Pass them to values(), or use container.unscopedDb.`,
    );
  const rows = values.map((given) => {
    requireNoOtherOwner(table, scope, given);
    const row = { ...given };
    for (const key of ["userId", "orgId"] as const) {
      const column = owned[key];
      if (column && scope[key] && valueOf(row[keyOf(table, column)]) === undefined)
        row[keyOf(table, column)] = new Param(scope[key], column);
    }
    return row;
  });
  return {
    ...insert,
    values: rows,
    onConflict: onConflict?.map((it) => onlyOwnUpsert(it, table, scope)),
  };
}

/** An upsert that meets another's row fails, as the insert alone would. Skipping it would lose the write. */
function onlyOwnUpsert(clause: SQL, table: SQLiteTable, scope: Scope): SQL {
  const chunks = clause.queryChunks;
  const findWords = (words: string) =>
    chunks.findIndex((it) => is(it, StringChunk) && it.value.join("").includes(words));
  if (findWords(" do nothing") >= 0) return clause;
  // After these words come the assignments, and then the owner's own `where`, if there is one.
  const end = findWords(" do update set ") + 2;
  if (end < 2) throw new Error("ctx.db does not know this version of Drizzle's upsert.");
  const [update, where] = [new SQL(chunks.slice(0, end)), new SQL(chunks.slice(end))];
  const target = columnsIn(chunks[1]).map(({ name }) => `${getTableName(table)}.${name}`);
  // As in `Change.require`, a bad JSON path fails on demand. The words are SQLite's for a taken value.
  const fail = sql`json_extract('{}', ${`UNIQUE constraint failed: ${target.join(", ")}`})`;
  return sql`${update} where iif(${isOwnRow(table, scope)}, (select 1${where}), ${fail})`;
}

function columnsIn(chunk: unknown): Column[] {
  if (is(chunk, SQL)) return chunk.queryChunks.flat().flatMap(columnsIn);
  return is(chunk, Column) ? [chunk] : [];
}
