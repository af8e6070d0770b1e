// Deletes the rows that depend on one row a part at a time, since D1 stalls on a large cascade.
// `table` must have the primary key `id`.
import { and, getTableName, type SQL, sql } from "drizzle-orm";
import { type SQLiteTable, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Change } from "../../platform/change.ts";
import type { Container, Runtime } from "../../platform/container.ts";
import { type Dependents, findDependents, readReferences, type Reference } from "./foreign-keys.ts";

/** With their indexes, this many rows stay under 5,000 rows written. */
const ROWS_PER_BATCH = 500;
const BATCHES_PER_JOB = 10;

/** `rowids` are the first of them, and `ready` the first that can be removed now. */
type Found = Dependents & { rowids: number[]; ready: number[] };

/** Adds to the batch that deletes some rows of `table`, which `isInBatch` picks. */
type BeforeDelete = (change: Change, table: string, isInBatch: SQL) => void;

const createCache = (_runtime: Runtime): { references?: Reference[] } => ({});

/** If a foreign key may forbid the deletion, it must be one batch, which then fails as a whole. */
function fitsOneBatch(found: Found[]): boolean {
  const isForbidden = found.some((it) => it.effect === "forbid" && it.rowids.length > 0);
  return isForbidden || found.flatMap((it) => it.rowids).length <= ROWS_PER_BATCH;
}

/** Whether to delete the row, and all that depends on it, in one batch. */
export async function isCascadeSmall(
  container: Container,
  table: SQLiteTable,
  id: string,
): Promise<boolean> {
  return fitsOneBatch(await findRows(container, table, id));
}

/** For a deletion that is put off: throws now if a foreign key would forbid it. */
export async function requireDeletable(
  container: Container,
  table: SQLiteTable,
  id: string,
): Promise<void> {
  const blocker = (await findRows(container, table, id, "forbid")).find(
    (it) => it.rowids.length > 0,
  );
  if (blocker) throw new Error(`A foreign key of ${blocker.table} forbids this deletion.`);
}

/** Deletes some batches of what depends on the row. Resolves to true once the rest is small. */
export async function shrinkCascade(
  container: Container,
  table: SQLiteTable,
  id: string,
  beforeDelete?: BeforeDelete,
): Promise<boolean> {
  for (let batch = 0; batch < BATCHES_PER_JOB; batch++) {
    const found = await findRows(container, table, id);
    if (fitsOneBatch(found)) return true;
    const change = new Change(container);
    let room = ROWS_PER_BATCH;
    for (const dependents of found) {
      const taken = dependents.ready.slice(0, room);
      if (taken.length > 0) removeRows(container, change, dependents, taken, beforeDelete);
      room -= taken.length;
      // What is left here would go with its parents, however much it is.
      if (taken.length < dependents.rowids.length) break;
    }
    // Rows that refer to each other in a ring can only go together.
    if (room === ROWS_PER_BATCH) return true;
    await change.commit();
  }
  return false;
}

function removeRows(
  container: Container,
  change: Change,
  rows: Dependents,
  rowids: number[],
  beforeDelete?: BeforeDelete,
): void {
  // SQLite may give a new row the rowid of one that has just gone, hence `where`.
  const isInBatch = sql`rowid in (select value from json_each(${JSON.stringify(rowids)})) and ${rows.where}`;
  const table = sqliteTable(
    rows.table,
    Object.fromEntries(rows.columns.map((it) => [it, text(it)])),
  );
  if (rows.effect === "clear") {
    const nulls = Object.fromEntries(rows.columns.map((it) => [it, null]));
    change.add(container.db.update(table).set(nulls).where(isInBatch));
    return;
  }
  beforeDelete?.(change, rows.table, isInBatch);
  change.add(container.db.delete(table).where(isInBatch));
}

async function findRows(
  container: Container,
  table: SQLiteTable,
  id: string,
  only?: Dependents["effect"],
): Promise<Found[]> {
  const cache = container.runtime.once(createCache);
  const references = (cache.references ??= await readReferences(container.db));
  const all = findDependents(references, getTableName(table), id).filter(
    (it) => !only || it.effect === only,
  );
  if (all.length === 0) return [];
  const lists = all.flatMap(({ table: name, where, isLeaf }, at) => {
    const list = (key: string, condition?: SQL) => sql`(${key}, (select json_group_array(rowid) from
        (select rowid from ${sql.identifier(name)} where ${condition} limit ${ROWS_PER_BATCH + 1})))`;
    return [list(`${at}`, where), ...(isLeaf ? [list(`${at} leaves`, and(where, isLeaf))] : [])];
  });
  // The values are written out, because D1 binds only 100.
  const rows = await container.db
    .select({ key: sql<string>`column1`, rowid: sql<number | null>`value` })
    .from(sql`(values ${sql.join(lists, sql`, `)}) left join json_each(column2)`.inlineParams());
  const read = (key: string) => rows.flatMap((row) => (row.key === key ? (row.rowid ?? []) : []));
  return all.map((it, at) => ({
    ...it,
    rowids: read(`${at}`),
    ready: read(it.isLeaf ? `${at} leaves` : `${at}`),
  }));
}
