// Works out from the database's foreign keys which tables a deletion would reach.
import { sql } from "drizzle-orm";
import type { Database } from "../../platform/db.ts";

export interface Reference {
  child: string;
  parent: string;
  from: string[];
  to: string[];
  onDelete: string;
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

/** What a deletion does to the rows that refer to it. */
export function effectOf({ onDelete }: Reference): "delete" | "clear" | "forbid" {
  if (onDelete === "CASCADE") return "delete";
  return onDelete === "SET NULL" ? "clear" : "forbid";
}

/** The references that deleting a row of `table` can reach, directly or through rows that go with it. */
export function referencesBelow(references: Reference[], table: string): Reference[] {
  const tables = new Set([table]);
  for (const parent of tables)
    for (const it of references)
      if (it.parent === parent && effectOf(it) === "delete") tables.add(it.child);
  return references.filter((it) => tables.has(it.parent));
}

/** Those that can forbid a deletion, and the cascades that lead to them. */
export function referencesToBlockers(references: Reference[]): Reference[] {
  const found = new Set(references.filter((it) => effectOf(it) === "forbid"));
  for (const { parent } of found)
    for (const it of references)
      if (it.child === parent && effectOf(it) === "delete") found.add(it);
  return [...found];
}
