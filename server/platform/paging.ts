// Cursor pagination for lists.
import { and, type Column, getTableColumns, gt, lt, sql, type SQL } from "drizzle-orm";
import type { SelectedFieldsFlat, SQLiteTable } from "drizzle-orm/sqlite-core";
import { z } from "zod";
import type { Database } from "./db.ts";

/** Pages go by a cursor and not an offset, so the thousandth costs what the first does. */
export const pageInput = z.object({
  cursor: z.string().max(300).nullish(),
  limit: z.int().min(1).max(100).default(25),
});

export type PageRequest = z.output<typeof pageInput>;

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

/** Give it up to `limit + 1` rows: the extra one shows that there is another page. */
export function toPage<T>(rows: T[], limit: number, cursorOf: (row: T) => string): Page<T> {
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, nextCursor: last && rows.length > limit ? cursorOf(last) : null };
}

/** The condition that `column` comes after the cursor, in ascending order. */
export function isAfter(column: Column, cursor: PageRequest["cursor"]): SQL | undefined {
  return cursor ? gt(column, cursor) : undefined;
}

/** The same for a numeric id, in descending order. */
export function isBefore(id: Column, cursor: PageRequest["cursor"]): SQL | undefined {
  return cursor ? lt(id, Number(cursor) || 0) : undefined;
}

const ROWS_PER_READ = 2000;

/** Reads every matching row, oldest first, without holding them all. `where` should be one indexed equality. */
export async function* inPages(
  db: Database,
  table: SQLiteTable,
  where: SQL | undefined,
  columns: SelectedFieldsFlat = getTableColumns(table),
): AsyncIterable<unknown[]> {
  const rowid = sql<number>`rowid`;
  for (let isNext: SQL | undefined; ;) {
    const rows: { row: unknown; rowid: number }[] = await db
      .select({ row: columns, rowid })
      .from(table)
      .where(and(where, isNext))
      .orderBy(rowid)
      .limit(ROWS_PER_READ);
    yield rows.map((it) => it.row);
    if (rows.length < ROWS_PER_READ) return;
    isNext = gt(rowid, rows.at(-1)?.rowid);
  }
}
