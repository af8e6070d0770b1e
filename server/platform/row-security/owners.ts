// Knows which tables have an owner, and what a row must hold to be the caller's.
import { getTableName } from "drizzle-orm";
import type { SQLiteColumn, SQLiteColumnBuilderBase, SQLiteTable } from "drizzle-orm/sqlite-core";

/** Whose rows a handle shows. */
export interface Scope {
  userId?: string;
  orgId?: string;
}

export interface OwnedTable extends Partial<Record<keyof Scope, SQLiteColumn>> {
  table: SQLiteTable;
  /** The schema says that erasing a user is meant to delete their rows of an organisation. */
  erasesOrgRows?: boolean;
}

/** By name, in lower case as SQLite compares it, so that raw SQL is covered too. */
export const ownedTables = new Map<string, OwnedTable>();

export const findOwned = (table: SQLiteTable): OwnedTable | undefined =>
  ownedTables.get(getTableName(table).toLowerCase());

/** Marks a column as saying whose a row is. It takes effect when a table is defined with it. */
export function ownerColumn<Builder extends SQLiteColumnBuilderBase>(
  key: keyof Scope,
  builder: Builder,
  options?: Pick<OwnedTable, "erasesOrgRows">,
): Builder {
  // Drizzle calls this for each column, and has no public way to learn of a new table.
  const hook = builder as unknown as { build(table: SQLiteTable): SQLiteColumn };
  const build = hook.build.bind(builder);
  hook.build = (table) => {
    const column = build(table);
    const known = findOwned(table);
    const owned = known?.table === table ? known : { table };
    // Of two columns for users, such as a follower and the followed, one is the owner.
    if (!owned[key] || column.name === "user_id") owned[key] = column;
    ownedTables.set(getTableName(table).toLowerCase(), Object.assign(owned, options));
    return column;
  };
  return builder;
}

/** The default of an owner column, which lets an insert through `ctx.db` leave it out. */
export function missingOwner(key: keyof Scope): () => string {
  return () => {
    throw new Error(`This insert has no ${key}. Give one, or insert through ctx.db.`);
  };
}

export type OwnerValues = [column: SQLiteColumn, value: string | null][];

/** The values that make a row of this table the scope's own, or undefined if it can have none there. */
export function ownerValues({ userId, orgId }: OwnedTable, scope: Scope): OwnerValues | undefined {
  if (orgId && scope.orgId) return [[orgId, scope.orgId]];
  if (orgId?.notNull || !userId || !scope.userId) return undefined;
  const own: OwnerValues = [[userId, scope.userId]];
  // Where the organisation is optional, a row without one is personal.
  return orgId ? [...own, [orgId, null]] : own;
}

export function explainOutOfScope({ table, orgId }: OwnedTable): string {
  const name = getTableName(table);
  return orgId
    ? `${name} belongs to organisations. Use ctx.db in an orgProcedure, or container.dbFor({ orgId })`
    : `${name} belongs to users. Give container.dbFor a userId`;
}
