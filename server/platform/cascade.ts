// Deletes the rows that depend on one row a part at a time, since D1 stalls on a large cascade.
import { getTableName, type SQL, sql } from "drizzle-orm";
import { type SQLiteTable, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Change } from "./change.ts";
import { type Runtime, Service } from "./container.ts";
import { type Database } from "./db.ts";

/** With their indexes, this many rows stay under 5,000 rows written. */
const ROWS_PER_BATCH = 500;
const BATCHES_PER_JOB = 10;
/** Each binds one value, and D1 takes 100. */
const LISTS_PER_STATEMENT = 50;

interface Reference {
  child: string;
  parent: string;
  from: string[];
  to: string[];
  onDelete: string;
}

/** Rows that deleting the parent would delete or, with `clear`, would set those columns to null in. */
interface Dependents {
  table: string;
  where: SQL;
  clear?: string[];
}

/** Adds to the batch that deletes some rows of `table`, which `isInBatch` picks. */
type BeforeDelete = (change: Change, table: string, isInBatch: SQL) => void;

/** The database is asked, so that every table takes part without being listed anywhere. */
async function readReferences(db: Database): Promise<Reference[]> {
  const columns = await db
    .select({
      key: sql<number | null>`f.id`,
      child: sql<string>`t.name`,
      parent: sql<string>`f."table"`,
      from: sql<string>`f."from"`,
      to: sql<string | null>`f."to"`,
      onDelete: sql<string>`f.on_delete`,
    })
    .from(sql`pragma_table_list as t left join pragma_foreign_key_list(t.name) as f`)
    .where(
      sql`t.schema = 'main' and t.type = 'table' and not t.wr
        and t.name not glob '_cf_*' and t.name not glob 'sqlite_*'`,
    );
  const keys = Map.groupBy(
    columns.filter((it) => it.to !== null),
    (it) => `${it.child} ${it.key}`,
  );
  return [...keys.values()].map((parts) => ({
    ...parts[0]!,
    from: parts.map((it) => it.from),
    to: parts.map((it) => it.to!),
  }));
}

const quoted = (names: string[]) =>
  sql.join(
    names.map((it) => sql.identifier(it)),
    sql`, `,
  );

const createCache = (_runtime: Runtime): { references?: Reference[] } => ({});

function findDependents(
  references: Reference[],
  parent: Dependents & { id?: string },
  above: string[] = [],
): Dependents[] {
  const path = [...above, parent.table];
  return references
    .filter((it) => it.parent === parent.table && !path.includes(it.child))
    .flatMap(({ child: table, from, to, onDelete }) => {
      const parents =
        parent.id && to.join() === "id"
          ? parent.id
          : sql`select ${quoted(to)} from ${sql.identifier(parent.table)} where ${parent.where}`;
      const where = sql`(${quoted(from)}) in (${parents})`;
      if (onDelete === "SET NULL") return { table, where, clear: from };
      if (onDelete !== "CASCADE") return [];
      return [{ table, where }, ...findDependents(references, { table, where }, path)];
    });
}

/** Greater for a table than for any table that it refers to. */
function depthOf(references: Reference[], table: string, below: string[] = []): number {
  const path = [...below, table];
  const parents = references.filter((it) => it.child === table && !path.includes(it.parent));
  return Math.max(0, ...parents.map((it) => 1 + depthOf(references, it.parent, path)));
}

/** `table` must have the primary key `id`. */
export class Cascade extends Service {
  /** Whether one batch can delete the row with all that depends on it. */
  async isSmall(table: SQLiteTable, id: string, maxRows = ROWS_PER_BATCH): Promise<boolean> {
    return (await this.#find(table, id)).flatMap((it) => it.rowids).length <= maxRows;
  }

  /** Deletes some batches of what depends on the row. Resolves to true once the rest is small. */
  async shrink(table: SQLiteTable, id: string, beforeDelete?: BeforeDelete): Promise<boolean> {
    for (let batch = 0; batch < BATCHES_PER_JOB; batch++) {
      const found = await this.#find(table, id);
      if (found.flatMap((it) => it.rowids).length <= ROWS_PER_BATCH) return true;
      const change = new Change(this.container);
      let room = ROWS_PER_BATCH;
      for (const { rowids, where, clear, ...dependents } of found) {
        const taken = rowids.slice(0, room);
        if (taken.length === 0) continue;
        room -= taken.length;
        // SQLite may give a new row the rowid of one that has just gone, hence `where`.
        const isInBatch = sql`rowid in (select value from json_each(${JSON.stringify(taken)})) and ${where}`;
        if (!clear) beforeDelete?.(change, dependents.table, isInBatch);
        change.add(this.#remove(dependents.table, isInBatch, clear));
      }
      await change.commit();
    }
    return false;
  }

  #remove(name: string, where: SQL, clear?: string[]) {
    const names = clear ?? [];
    const table = sqliteTable(name, Object.fromEntries(names.map((it) => [it, text(it)])));
    if (!clear) return this.db.delete(table).where(where);
    return this.db
      .update(table)
      .set(Object.fromEntries(names.map((it) => [it, null])))
      .where(where);
  }

  /** The first rows of each kind, in an order in which they can be deleted. */
  async #find(table: SQLiteTable, id: string): Promise<(Dependents & { rowids: number[] })[]> {
    const cache = this.container.runtime.once(createCache);
    const references = (cache.references ??= await readReferences(this.db));
    const root = { table: getTableName(table), where: sql`id = ${id}`, id };
    const all = findDependents(references, root).toSorted(
      (a, b) => depthOf(references, b.table) - depthOf(references, a.table),
    );
    const lists = all.map(({ table: name, where }, at) => {
      // Replies before the rows that they answer.
      const isTree = references.some((it) => it.child === name && it.parent === name);
      const rows = sql`select rowid from ${sql.identifier(name)} where ${where}
        ${sql.raw(isTree ? "order by rowid desc" : "")} limit ${sql.raw(`${ROWS_PER_BATCH + 1}`)}`;
      return sql`(${sql.raw(`${at}`)}, (select json_group_array(rowid) from (${rows})))`;
    });
    const change = new Change(this.container);
    const reads = [];
    for (let at = 0; at < lists.length; at += LISTS_PER_STATEMENT) {
      const some = sql.join(lists.slice(at, at + LISTS_PER_STATEMENT), sql`, `);
      const columns = { at: sql<number>`column1`, rowid: sql<number | null>`value` };
      const rows = sql`(values ${some}) left join json_each(column2)`;
      reads.push(change.read(this.db.select(columns).from(rows)));
    }
    await change.commit();
    const found = reads.flatMap((read) => read());
    return all.map((it, at) => ({
      ...it,
      rowids: found.flatMap((row) => (row.at === at ? (row.rowid ?? []) : [])),
    }));
  }
}
