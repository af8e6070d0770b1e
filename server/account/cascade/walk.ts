// Lists the rows that depend on one row, depth first, and stops at a limit.
// So it reads as much for a huge organisation as for a small one, and its SQL grows only with the number of foreign keys.
import { type SQL, sql } from "drizzle-orm";
import { effectOf, type Reference } from "./foreign-keys.ts";

export interface Walk {
  table: string;
  id: string;
  /** Every reference below `table`. */
  references: Reference[];
  limit: number;
  /** To go along only these, and not beyond a reference that forbids. */
  only?: Reference[];
}

/** The columns of a walk. `via` is an index into `references`. A blocker forbids the deletion, and would not go with it. */
export const STEP = {
  via: sql<number>`via`,
  rowid: sql<number>`row_id`,
  depth: sql<number>`depth`,
  isBlocker: sql<number>`is_blocker`,
};

// Plain text, since D1 binds only 100 values. Every name comes from the database's own schema.
const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;

/** A `case` for the rowids at the other end of a reference, from the row `start` of `p` (the parent) or `c` (the child). */
function follow(
  references: Reference[],
  some: Reference[],
  from: "p" | "c",
  start: string,
  limit: number,
) {
  const to = from === "p" ? "c" : "p";
  const cases = some.map((it) => {
    const tables = { p: `${quote(it.parent)} p`, c: `${quote(it.child)} c` };
    const on = it.from.map((column, at) => `p.${quote(it.to[at]!)} = c.${quote(column)}`);
    if (it.parent === it.child) on.push("c.rowid <> p.rowid");
    return `when ${references.indexOf(it)} then (select json_group_array(n) from (select ${to}.rowid n from ${tables[from]} cross join ${tables[to]} where ${from}.rowid = ${start} and ${on.join(" and ")} limit ${limit}))`;
  });
  return `case reference.value ${cases.join(" ")} end`;
}

/** For the root and then each reference, the references to go on by. */
function nextOf(references: Reference[], lists: Reference[][]): string {
  return JSON.stringify(lists.map((list) => list.map((it) => references.indexOf(it))));
}

/** Whether the row of the walk goes with the root anyway, through some chain of cascades. */
function isDoomed({ table, references }: Walk, root: SQL): SQL {
  const cascades = references.filter((it) => effectOf(it) === "delete");
  if (cascades.length === 0) return sql`0`;
  const above = (child: string) => cascades.filter((it) => it.child === child);
  // A row is known by the reference that led to it: as its child at the start, and as its parent after that.
  const next = nextOf(references, [
    ...references.map((it) => above(it.child)),
    ...references.map((it) => above(it.parent)),
  ]);
  const count = references.length;
  const toRoot = cascades
    .filter((it) => it.parent === table)
    .map((it) => count + references.indexOf(it));
  return sql`exists (with recursive _up(via, row_id) as (select _down.via, _down.row_id
      union select ${sql.raw(String(count))} + reference.value, parent.value from _up
      cross join json_each('${sql.raw(next)}', '$[' || _up.via || ']') reference
      cross join json_each(${sql.raw(follow(references, cascades, "c", "_up.row_id", 1))}) parent)
    select 1 from _up where via in (${sql.raw(toRoot.join())}) and row_id = (${root}))`;
}

/** A subquery with the columns of `STEP`. A row comes before those that refer to it, and once for each way to it. */
export function walkDown(walk: Walk): SQL {
  const { table, id, references, limit, only } = walk;
  const followed = only ?? references;
  const below = (parent: string) => followed.filter((it) => it.parent === parent);
  const isEnd = (it: Reference) => effectOf(it) === "clear" || (only && effectOf(it) === "forbid");
  const next = nextOf(references, [
    below(table),
    ...references.map((it) => (isEnd(it) ? [] : below(it.child))),
  ]);
  const root = sql`select rowid from ${sql.identifier(table)} where id = ${id}`;
  const forbidding = references.flatMap((it, at) => (effectOf(it) === "forbid" ? at : []));
  const isBlocker =
    forbidding.length > 0
      ? sql`case when via in (${sql.raw(forbidding.join())}) then not ${isDoomed(walk, root)} else 0 end`
      : sql`0`;
  return sql`(with recursive _down(via, row_id, depth) as (select -1, (${root}), 0
      union all select reference.value, child.value, _down.depth + 1 from _down
      cross join json_each(${next}, '$[' || (_down.via + 1) || ']') reference
      cross join json_each(${sql.raw(follow(references, followed, "p", "_down.row_id", limit))}) child
      order by 3 desc limit ${limit + 1})
    select via, row_id, depth, ${isBlocker} as is_blocker from _down where depth > 0)`;
}
