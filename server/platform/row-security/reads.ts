// Limits what a statement can read. SQLite lets a common table expression (CTE) hide a table's name,
// so every mention of the table sees only its owner's rows: in a join, a subquery or raw SQL.
import { getTableName, sql, type SQL } from "drizzle-orm";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import { explainOutOfScope, ownedTables, ownerValues, type Scope } from "./owners.ts";

interface Fragment {
  text: string;
  params: string[];
}

const quote = (name: string) => `"${name.replaceAll('"', '""')}"`;

const EVERY_ROW = "main /* every row */.";

/** Names a table inside a `ctx.db` statement, and escapes its limit on purpose. */
export const everyRowOf = (table: SQLiteTable): SQL => sql`${sql.raw(EVERY_ROW)}${table}`;

/** The CTEs for each owned table that `statement` may mention. SQLite ignores one that is not used. */
export function hideOthersRows(statement: string, scope: Scope): Fragment | undefined {
  const lowerCase = statement.toLowerCase();
  if (/\bmain["'`\]]?\s*(\.|\/\*|--)/.test(lowerCase.replaceAll(EVERY_ROW, "")))
    throw new Error(
      'ctx.db cannot limit a table named with "main.", or a subquery of another ctx.db or dbFor. Use one handle, and plain names.',
    );
  const [tables, params]: [string[], string[]] = [[], []];
  for (const [name, owned] of ownedTables) {
    if (!lowerCase.includes(name)) continue;
    const table = quote(getTableName(owned.table));
    const values = ownerValues(owned, scope);
    const isOwn = values?.map(([column, value]) => {
      if (value !== null) params.push(value);
      return `${quote(column.name)} ${value === null ? "is null" : "= ?"}`;
    });
    // The name may be only a column's. So SQLite decides: if the table is used, its error quotes this text.
    const rows = isOwn
      ? `main.${table} where ${isOwn.join(" and ")}`
      : quote(explainOutOfScope(owned));
    tables.push(`${table} as not materialized (select * from ${rows})`);
  }
  return tables.length > 0 ? { text: tables.join(", "), params } : undefined;
}

/** Puts `ctes` before a statement, which may have a `with` of its own. */
export function prependCtes(ctes: Fragment, statement: string): string {
  const [ownWith] = /^\s*with(\s+recursive)?\b/i.exec(statement) ?? [];
  if (!ownWith) return `with ${ctes.text} ${statement}`;
  return `${ownWith} ${ctes.text},${statement.slice(ownWith.length)}`;
}

/** `select` with its CTEs inside, in a form that fits wherever a select does. */
export function withOwnCtes({ text, params }: Fragment, select: SQL): SQL {
  const ctes = text
    .split("= ?")
    .map((part, at) => (at < params.length ? sql`${sql.raw(part)}= ${params[at]}` : sql.raw(part)));
  return sql`select * from (with ${sql.join(ctes)} select * from (${select}))`;
}

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\//g;

/** Throws unless `statement` is one query. */
export function requireReadOnly(statement: string): void {
  if (statement.startsWith("select") && !statement.includes(";")) return;
  const words = statement.replace(QUOTED_OR_COMMENT, " ");
  const mayWrite = /\b(insert|update|delete|replace\s+into)\b|;\s*\S/i.test(words);
  if (mayWrite || !/^\s*(select|with|values)\b/i.test(words))
    throw new Error(
      "ctx.db runs raw SQL only if it is one query. Write with its insert, update and delete, or use container.unscopedDb.",
    );
}
