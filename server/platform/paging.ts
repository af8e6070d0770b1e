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

/** The same in descending order. */
export function isBefore(column: Column, cursor: PageRequest["cursor"]): SQL | undefined {
  if (!cursor) return undefined;
  return lt(column, column.dataType === "number" ? Number(cursor) || 0 : cursor);
}

type TimeAndId = Record<"createdAt" | "id", Column>;

/** The parts of a query for one page, and what turns its rows into that page. */
interface PageQuery {
  where: SQL | undefined;
  orderBy: SQL;
  limit: number;
  toPage<Row extends { createdAt: Date; id: string | number }>(rows: Row[]): Page<Row>;
}

/**
 * Pages by time. Index the owner's column, `createdAt` and `id`, in that order.
 * @public
 */
export function newestFirst(table: TimeAndId, input: PageRequest): PageQuery {
  return pageByTime(table, input, "desc");
}

/** The same in the other direction, on the same index. */
export function oldestFirst(table: TimeAndId, input: PageRequest): PageQuery {
  return pageByTime(table, input, "asc");
}

/** The id breaks ties, so rows of one millisecond are neither lost nor repeated. */
function pageByTime(
  { createdAt, id }: TimeAndId,
  { cursor, limit }: PageRequest,
  order: "asc" | "desc",
): PageQuery {
  const [, time, lastId] = /^(-?\d{1,15}) (.*)$/s.exec(cursor ?? "") ?? [];
  const last = sql`(${sql.param(new Date(Number(time)), createdAt)}, ${lastId})`;
  const beyond = sql.raw(order === "asc" ? ">" : "<");
  return {
    where: time ? sql`(${createdAt}, ${id}) ${beyond} ${last}` : undefined,
    orderBy: sql`${createdAt} ${sql.raw(order)}, ${id} ${sql.raw(order)}`,
    limit: limit + 1,
    toPage: (rows) => toPage(rows, limit, (row) => `${row.createdAt.getTime()} ${row.id}`),
  };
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
