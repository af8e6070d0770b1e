// The extension points for exporting and erasing a user's data.
import { inArray, type SQL, sql } from "drizzle-orm";
import type { SQLiteTable, SQLiteUpdateSetSource } from "drizzle-orm/sqlite-core";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { type Extension, ExtensionPoint } from "../platform/extensions.ts";
import type { Account } from "./accounts.ts";

type Step = (change: Change, account: Account, container: Container) => Promise<void> | void;

/** A property of the result of `account.export`, and its value. Leave secrets out. For many rows, give `inPages`. */
export const exporters = new ExtensionPoint<
  [string, (account: Account, container: Container) => Promise<unknown> | AsyncIterable<unknown[]>]
>({ onlyOne: "exporters", keyOf: ([key]) => key });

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
