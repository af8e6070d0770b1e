// `ctx.db`: Drizzle with a dialect that shows and changes only one owner's rows (row-level security).
import { is, type QueryWithTypings, SQL, sql, type UpdateSet, View } from "drizzle-orm";
import { DrizzleD1Database, SQLiteD1Session } from "drizzle-orm/d1";
import {
  SQLiteAsyncDialect,
  type SQLiteDeleteConfig,
  type SQLiteInsertConfig,
  type SQLiteSelectConfig,
  type SQLiteTable,
  type SQLiteUpdateConfig,
} from "drizzle-orm/sqlite-core";
import type { Database } from "../db.ts";
import type { Scope } from "./owners.ts";
import { hideOthersRows, prependCtes, requireReadOnly, withOwnCtes } from "./reads.ts";
import { onlyOwnInsert, onlyOwnRows, requireNoOtherOwner } from "./writes.ts";

/** A write that the dialect has built, and so has limited. */
class LimitedWrite extends SQL {}

class ScopedDialect extends SQLiteAsyncDialect {
  readonly #scope: Scope;
  readonly #beforeWrite: () => void;
  #isRendering = false;

  constructor(scope: Scope, beforeWrite: () => void) {
    super();
    this.#scope = scope;
    this.#beforeWrite = beforeWrite;
  }

  override sqlToQuery(statement: SQL): QueryWithTypings {
    const query = this.#render(statement);
    if (statement instanceof LimitedWrite) this.#beforeWrite();
    else requireReadOnly(query.sql);
    const ctes = hideOthersRows(query.sql, this.#scope);
    if (!ctes) return query;
    return { sql: prependCtes(ctes, query.sql), params: [...ctes.params, ...query.params] };
  }

  override buildSelectQuery(select: SQLiteSelectConfig): SQL {
    requireNoView(select.table, select.joins);
    return this.keepScope(super.buildSelectQuery(select));
  }

  override buildInsertQuery(insert: SQLiteInsertConfig): SQL {
    return new LimitedWrite(super.buildInsertQuery(onlyOwnInsert(insert, this.#scope)).queryChunks);
  }

  override buildUpdateSet(table: SQLiteTable, set: UpdateSet): SQL {
    requireNoOtherOwner(table, this.#scope, set);
    return super.buildUpdateSet(table, set);
  }

  override buildUpdateQuery(update: SQLiteUpdateConfig): SQL {
    requireNoView(update.from, update.joins);
    const where = onlyOwnRows(update.table, this.#scope, update.where);
    return new LimitedWrite(super.buildUpdateQuery({ ...update, where }).queryChunks);
  }

  override buildDeleteQuery(remove: SQLiteDeleteConfig): SQL {
    const where = onlyOwnRows(remove.table, this.#scope, remove.where);
    return new LimitedWrite(super.buildDeleteQuery({ ...remove, where }).queryChunks);
  }

  /** Keeps `select` limited even inside a statement of another handle's, such as a `Change.require`. */
  keepScope(select: SQL): SQL {
    const getSQL = () => {
      const ctes = !this.#isRendering && hideOthersRows(this.#render(select).sql, this.#scope);
      return ctes ? withOwnCtes(ctes, select) : select;
    };
    return new SQL([{ getSQL, shouldOmitSQLParens: () => true }]);
  }

  #render(statement: SQL): QueryWithTypings {
    this.#isRendering = true;
    try {
      return super.sqlToQuery(statement);
    } finally {
      this.#isRendering = false;
    }
  }
}

/** SQLite reads a view's tables where no CTE can hide them. */
function requireNoView(from: unknown, joins: { table: unknown }[] = []): void {
  if (is(from, View) || joins.some((join) => is(join.table, View)))
    throw new Error("ctx.db cannot limit a view. Query its tables, or use container.unscopedDb.");
}

class ScopedDatabase extends DrizzleD1Database {
  declare readonly dialect: ScopedDialect;

  // Drizzle builds a count without its dialect.
  override $count(...input: Parameters<Database["$count"]>): ReturnType<Database["$count"]> {
    requireNoView(input[0]);
    const count = super.$count(...input);
    const select = sql`select ${new SQL(count.queryChunks)}`;
    return Object.assign(count, { queryChunks: [sql`(${this.dialect.keepScope(select)})`] });
  }
}

/** `beforeWrite` is called for each statement that writes. */
export function openScopedDatabase(
  binding: D1Database,
  scope: Scope,
  beforeWrite: () => void,
): Database {
  const dialect = new ScopedDialect(scope, beforeWrite);
  const session = new SQLiteD1Session<{}, {}>(binding, dialect, undefined);
  return new ScopedDatabase("async", dialect, session, undefined);
}
