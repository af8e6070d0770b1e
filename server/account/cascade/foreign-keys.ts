// Works out from the database's foreign keys which rows a deletion would reach.
import { or, type SQL, sql } from "drizzle-orm";
import type { Database } from "../../platform/db.ts";

export interface Reference {
  child: string;
  parent: string;
  from: string[];
  to: string[];
  onDelete: string;
}

/** Rows that refer to what is being deleted. They are deleted too, have `columns` set to null, or forbid it. */
export interface Dependents {
  table: string;
  where: SQL;
  effect: "delete" | "clear" | "forbid";
  columns: string[];
  /** In a table that refers to itself: that no other row refers to this one. */
  isLeaf?: SQL;
}

/** The database is asked, so that every table takes part without being listed anywhere. */
export async function readReferences(db: Database): Promise<Reference[]> {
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

function list(columns: string[], table?: string): SQL {
  const of = table ? sql`${sql.identifier(table)}.` : undefined;
  return sql.join(
    columns.map((it) => sql`${of}${sql.identifier(it)}`),
    sql`, `,
  );
}

/** The rows of `table` that match `where`, with the replies that would be deleted with them. */
function withReplies(references: Reference[], table: string, where: SQL) {
  const own = references.filter((it) => it.child === table && it.parent === table);
  const answers = (some: Reference[]) =>
    or(...some.map((it) => sql`(${list(it.from, "reply")}) = (${list(it.to, table)})`));
  const name = sql.identifier(table);
  const cascades = answers(own.filter((it) => it.onDelete === "CASCADE"));
  const holds = answers(own.filter((it) => it.onDelete !== "SET NULL"));
  return {
    where: cascades
      ? sql`rowid in (with recursive found(id) as (select rowid from ${name} where ${where}
          union select reply.rowid from found join ${name} on ${name}.rowid = found.id
          join ${name} as reply on ${cascades}) select id from found)`
      : where,
    isLeaf:
      holds &&
      sql`not exists (select 1 from ${name} as reply where ${holds} and reply.rowid <> ${name}.rowid)`,
  };
}

function findBelow(
  references: Reference[],
  path: string[],
  parents: (to: string[]) => SQL,
): Dependents[] {
  return references
    .filter((it) => it.parent === path.at(-1))
    .flatMap(({ child: table, from: columns, to, onDelete }): Dependents[] => {
      const where = sql`(${list(columns)}) in (${parents(to)})`;
      if (onDelete !== "CASCADE")
        return [{ table, where, columns, effect: onDelete === "SET NULL" ? "clear" : "forbid" }];
      if (path.includes(table)) return [];
      const found = withReplies(references, table, where);
      const select = (keys: string[]) =>
        sql`select ${list(keys)} from ${sql.identifier(table)} where ${found.where}`;
      return [
        { table, ...found, columns, effect: "delete" },
        ...findBelow(references, [...path, table], select),
      ];
    });
}

/** Greater for a table than for any table that it refers to. */
function depthOf(references: Reference[], table: string, below: string[] = []): number {
  const path = [...below, table];
  const parents = references.filter((it) => it.child === table && !path.includes(it.parent));
  return Math.max(0, ...parents.map((it) => 1 + depthOf(references, it.parent, path)));
}

/** All that depends on the row `id` of `table`, in an order in which it can be removed. */
export function findDependents(references: Reference[], table: string, id: string): Dependents[] {
  const all = findBelow(references, [table], (to) =>
    to.join() === "id"
      ? sql`${id}`
      : sql`select ${list(to)} from ${sql.identifier(table)} where id = ${id}`,
  );
  for (const blocker of all.filter((it) => it.effect === "forbid"))
    for (const { where } of all.filter(
      (it) => it.effect === "delete" && it.table === blocker.table,
    ))
      blocker.where = sql`${blocker.where} and (${where}) is not true`;
  const rank = (it: Dependents) =>
    depthOf(references, it.table) + (it.effect === "clear" ? 0.5 : 0);
  return all.toSorted((a, b) => rank(b) - rank(a));
}
