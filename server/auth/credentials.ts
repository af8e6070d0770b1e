// What an account can gain that outlasts a session, such as a passkey or an API key. A feature registers
// each type once. Recovery, "last login method" and two-factor all ask this list.
import { and, eq, type SQL, type SQLWrapper } from "drizzle-orm";
import type { BatchItem } from "drizzle-orm/batch";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Change } from "../platform/change.ts";
import type { Config } from "../platform/config.ts";
import type { Container } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import type { CredentialKind } from "./recovery/rules.ts";

/** The condition that picks some of a user's rows. Give it the column that was recorded as `ref`. */
export type Matches = (ref?: SQLWrapper) => SQL | undefined;
export const everyRow: Matches = () => undefined;

export interface StoredCredential {
  ref: string;
  /** Names it on a page, so it may quote what a user typed. */
  label: string;
  /** Tells it from others in a security email, so it must not. A provider's name will do. */
  detail?: string;
  createdAt: Date;
}

export interface CredentialType {
  /** The action under which `LoginMethods.add` records one. */
  action: string;
  /** Its row in recovery/rules.ts, which says which recoveries end it. The default is `loginMethods`. */
  kind?: CredentialKind;
  /** Set by `storedIn`. */
  table?: UsersTable;
  /** Deletes the user's rows that match. */
  remove: (userId: string, matches: Matches, container: Container) => BatchItem<"sqlite">[];
  /** The user's rows that match, if they still work. Every page and email that says what an act ends asks this. */
  list?(userId: string, matches: Matches, container: Container): Promise<StoredCredential[]>;
  /** For a type whose `list` has only the recent ones: all that `remove` can end. */
  listAll?(userId: string, container: Container): Promise<StoredCredential[]>;
  /** Set it if the rows stop working whenever the user's security stamp is replaced, so that pages say so. */
  endsWithStamp?: boolean;
  /** The condition that the user can log in with one, or undefined while the feature is off. */
  canLogIn?(userId: string, container: Container): SQL | undefined;
  /** The condition that a row of `identities` has one that is both factors, or had one at `time`. */
  hasBothFactors?(config: Config, time?: SQLWrapper): SQL | undefined;
  /** Throws unless `assertion` shows one of the user's, which must still exist at this point of `change`. */
  prove?(change: Change, userId: string, assertion: unknown, container: Container): Promise<void>;
  /** For rows that remember that their maker showed a second factor: forgets it, when two-factor is turned off. */
  forgetSecondFactor?(userId: string, container: Container): BatchItem<"sqlite">;
  /** For those that end with a membership of an organisation, so that its pages and emails can say so. */
  ofMembership?: {
    /** How many the member has that work, or would if the organisation were not deleted. */
    count(
      member: { orgId: string; userId: SQLWrapper; since: SQLWrapper },
      container: Container,
    ): SQL;
    describe: (values: { count: number }) => string;
    /** They also end when the member stops being an owner. */
    needsOwner?: boolean;
  };
  /**
   * For a feature that can be left out of the build, and so miss a recovery. Store the user's security stamp in
   * each row, and accept only the current one. This gives the rows that have `from` the new stamp.
   */
  restamp?(userId: string, from: SQL, to: string, container: Container): BatchItem<"sqlite">;
}

export const credentials = new ExtensionPoint<CredentialType>({
  onlyOne: "credentials",
  keyOf: (type) => type.action,
});

export const kindOf = (type: CredentialType): CredentialKind => type.kind ?? "loginMethods";

export function typesOfKind({ runtime }: Container, ...kinds: CredentialKind[]): CredentialType[] {
  return runtime.all(credentials).filter((type) => kinds.includes(kindOf(type)));
}

export type UsersTable = SQLiteTable & Record<"id" | "userId" | "createdAt", SQLiteColumn>;

/** `list` and `remove` for a table with one row for each credential. Its `id` is the `ref`. `isLive` picks those that still work. */
export function storedIn<Table extends UsersTable>(
  table: Table,
  label: (row: Table["$inferSelect"]) => string,
  isLive?: (container: Container) => SQL | undefined,
): Pick<CredentialType, "table" | "list" | "remove"> {
  const pick = (userId: string, matches: Matches) =>
    and(eq(table.userId, userId), matches(table.id));
  return {
    table,
    remove: (userId, matches, { db }) => [db.delete(table).where(pick(userId, matches))],
    async list(userId, matches, container) {
      const rows: Table["$inferSelect"][] = await container.db
        .select()
        .from(table)
        .where(and(pick(userId, matches), isLive?.(container)));
      return rows.map((row) => ({
        ref: String(row.id),
        label: label(row),
        createdAt: row.createdAt as Date,
      }));
    },
  };
}
