// Opens D1 through Drizzle, and has small helpers for columns and SQL conditions.
import { type Column, DrizzleQueryError, type SQL, sql } from "drizzle-orm";
import { drizzle, type DrizzleD1Database } from "drizzle-orm/d1";
import { integer, type SQLiteTable } from "drizzle-orm/sqlite-core";

export type Database = DrizzleD1Database;

/** `beforeWrite` is called for each statement that is not a select. */
export function openDatabase(binding: D1Database, beforeWrite?: () => void): Database {
  if (!beforeWrite) return drizzle(binding);
  const watched: Pick<D1Database, "prepare" | "batch"> = {
    prepare(text) {
      if (!text.startsWith("select")) beforeWrite();
      return binding.prepare(text);
    },
    batch: (statements) => binding.batch(statements),
  };
  return drizzle(watched as D1Database);
}

/** A column of milliseconds since 1970, read as a Date. */
export function timestamp(name: string) {
  return integer(name, { mode: "timestamp_ms" });
}

/** The condition that `table` has a row matching `where`. */
export function hasRow(table: SQLiteTable, where: SQL | undefined): SQL<boolean> {
  return sql`exists (select 1 from ${table} where ${where})`.mapWith(Boolean);
}

/** Asks D1 whether `condition` is true. */
export async function isTrueInD1(db: Database, condition: SQL | undefined): Promise<boolean> {
  return !!(await db.get(sql`select 1 where ${condition}`));
}

/** A scalar subquery: one column of the row that matches `where`, or null. */
export function lookUp<T extends Column>(
  column: T,
  where: SQL | undefined,
): SQL<T["_"]["data"] | null> {
  // Nested, because Drizzle drops table names from the top level of a one-table selection.
  return sql`(${sql`select ${column} from ${column.table} where ${where}`})`.mapWith(column);
}

/** True when D1 could not answer, as opposed to rejecting a statement that is wrong. */
export function isOutage(error: unknown): boolean {
  return (
    error instanceof DrizzleQueryError &&
    !/SQLITE_(CONSTRAINT|ERROR|TOOBIG)|D1_TYPE_ERROR/.test(String(error.cause))
  );
}
