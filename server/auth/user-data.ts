// The extension points for exporting and erasing a user's data.
import {
  and,
  eq,
  getTableColumns,
  getTableName,
  inArray,
  isNotNull,
  isNull,
  or,
  type SQL,
  sql,
} from "drizzle-orm";
import {
  getTableConfig,
  type SQLiteColumn,
  type SQLiteTable,
  type SQLiteUpdateSetSource,
} from "drizzle-orm/sqlite-core";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { type Extension, ExtensionPoint } from "../platform/extensions.ts";
import { inPages } from "../platform/paging.ts";
import { findOwned } from "../platform/row-security/owners.ts";
import type { Account } from "./accounts.ts";
import { identities } from "./schema.ts";
import { tenancyOf } from "./tenancy.ts";

type Step = (change: Change, account: Account, container: Container) => Promise<void> | void;

type Read = (account: Account, container: Container) => Promise<unknown> | AsyncIterable<unknown[]>;

/** A property of the result of `account.export`, and its value. Leave secrets out. For many rows, give `inPages`. */
export const exporters = new ExtensionPoint<
  [key: string, read: Read | null, ...tables: SQLiteTable[]]
>({
  onlyOne: "exporters",
  keyOf: ([key]) => key,
});

interface RowsOptions<Key> {
  /** The property in the export. By default, the table's name in camel case. */
  as?: string;
  /** The columns to leave out, such as secrets. */
  omit?: Key[];
  /** The column that names the user. By default the `userIdColumn`, or else the only `authorIdColumn`. */
  by?: Key;
}

function findUserColumn(table: SQLiteTable): SQLiteColumn | undefined {
  const authors = getTableConfig(table)
    .foreignKeys.map((key) => key.reference())
    .flatMap((it) => (it.foreignTable === identities ? it.columns : []));
  return findOwned(table)?.userId ?? (authors.length === 1 ? authors[0] : undefined);
}

/** Puts the user's rows of `table` in their export: as a list, or as one object if the user is the primary key. */
export function exportRows<Table extends SQLiteTable>(
  table: Table,
  { as, omit = [], by }: RowsOptions<keyof Table["_"]["columns"] & string> = {},
): Extension {
  const name = getTableName(table);
  const all: Record<string, SQLiteColumn> = getTableColumns(table);
  const user = by ? all[by] : findUserColumn(table);
  if (!user)
    throw new Error(
      `exportRows cannot tell which column of ${name} names the user. Give it as \`by\`.`,
    );
  const columns = Object.fromEntries(Object.entries(all).filter(([key]) => !omit.includes(key)));
  const orgId = findOwned(table)?.orgId;
  const read: Read = ({ id }, { db, runtime }) => {
    // Or someone who has left could go on reading what the organisation writes in those rows.
    const mayRead =
      orgId && or(isNull(orgId), isNotNull(tenancyOf(runtime).memberSince(id, orgId)));
    const isTheirs = and(eq(user, id), mayRead);
    return user.primary
      ? db.select(columns).from(table).where(isTheirs).get()
      : inPages(db, table, isTheirs, columns);
  };
  const key = as ?? name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return exporters.add([key, read, table]);
}

/** Tells `npm run check` that these tables are left out of the export on purpose. */
export function notExported(...tables: SQLiteTable[]): Extension {
  return exporters.add([`not ${tables.map(getTableName).join()}`, null, ...tables]);
}

/** Runs in the Change that starts an account deletion, and can reject it with `change.require`. */
export const deletionChecks = new ExtensionPoint<Step>();

/** Adds a part of what is left to the Change, and resolves to true if that is all. */
type Batch = (change: Change, account: Account, container: Container) => Promise<boolean>;

/** Runs once, in the first Change that erases a user. Rows with a `userIdColumn` are erased without one. */
export const erasers = new ExtensionPoint<Step | { nextBatch: Batch }>();

/** An eraser for work that may not fit in one batch. Until all of these are done, each is called again. */
export const inBatches = (nextBatch: Batch) => ({ nextBatch });

const UPDATES_PER_BATCH = 100;

/** Sets `values` in the matching rows when a user is erased. The rows must then stop matching. */
export function updateAtErasure<Table extends SQLiteTable>(
  table: Table,
  values: SQLiteUpdateSetSource<Table>,
  where: (account: Account) => SQL | undefined,
): Extension {
  return erasers.add(
    inBatches(async (change, account, { db }) => {
      const rowid = sql`rowid`;
      const some = db.select({ rowid }).from(table).where(where(account)).limit(UPDATES_PER_BATCH);
      change.add(db.update(table).set(values).where(inArray(rowid, some)));
      return (await some).length < UPDATES_PER_BATCH;
    }),
  );
}
