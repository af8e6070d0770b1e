import { and, getTableName, sql } from "drizzle-orm";
import type { Cleanup } from "../lib/app-parts.ts";
import type { Batch } from "../lib/database.ts";
import { loadApp } from "../lib/declarations.ts";

const PATIENCE_SECONDS = 3600;
const ROWS_TOLERATED = 1000;

/** Throws if a table has many rows that the cleanup cron should have deleted an hour ago. */
export async function requireCleanupKeepsUp(batch: Batch): Promise<void> {
  const { config, extensions } = await loadApp();
  const behind = [];
  for (const { value } of extensions) {
    const { column, keepSeconds, only } = (value as Cleanup | undefined)?.expiry ?? {};
    if (!column) continue;
    const cutoff = new Date(Date.now() - ((keepSeconds?.(config) ?? 0) + PATIENCE_SECONDS) * 1000);
    const isOverdue = and(only, sql`${column} <= ${column.mapToDriverValue(cutoff)}`);
    const rows = await batch(
      sql`select 1 from ${column.table} where ${isOverdue} limit 1 offset ${ROWS_TOLERATED}`,
    );
    if (rows.length > 0) behind.push(getTableName(column.table));
  }
  if (behind.length > 0)
    throw new Error(
      `The cleanup cron is behind. Over ${ROWS_TOLERATED} rows have been due for deletion for an hour in: ${behind.join(", ")}.\nSee "Cleanup" in docs/performance.md.`,
    );
}
