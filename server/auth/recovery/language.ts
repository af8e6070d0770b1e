// Saves a user's language, and keeps the earlier ones in the undo log, in case an intruder chose the new one.
import { and, eq, not, or, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Container } from "../../platform/container.ts";
import { hasRow } from "../../platform/db.ts";
import { type Account, Accounts } from "../accounts.ts";
import { identities, undoLog } from "../schema.ts";
import { isUndoOn } from "./undo-log.ts";

/** Its `ref` is the language that was saved before. */
const LANGUAGE_CHANGED = "language.changed";

function changedLanguage(userId: string | SQLWrapper): SQL | undefined {
  return and(sql`${undoLog.userId} = ${userId}`, eq(undoLog.action, LANGUAGE_CHANGED));
}

export function saveLanguage(
  container: Container,
  change: Change,
  user: Pick<Account, "id" | "locale">,
  locale: string,
): void {
  const previous = user.locale ?? container.config.i18n.locales[0] ?? "en";
  if (previous !== locale) noteLanguage(container, change, user.id, previous);
  container.get(Accounts).update(change, user.id, { locale });
}

/** Remembers the language that a user is leaving, once. */
function noteLanguage(container: Container, change: Change, userId: string, locale: string): void {
  if (!isUndoOn(container)) return;
  const isSame = and(changedLanguage(userId), eq(undoLog.ref, locale));
  const keptFrom = container.now();
  const row = sql`select null, ${userId}, ${LANGUAGE_CHANGED}, ${locale}, ${keptFrom.getTime()}
      where ${not(hasRow(undoLog, isSame))}`;
  change.add(
    container.db.update(undoLog).set({ keptFrom }).where(isSame),
    container.db.insert(undoLog).select(row),
  );
}

/** The query for the languages that a user has left lately, oldest first. */
function earlierLanguages(container: Container, userId: string | SQLWrapper) {
  const locale = sql<string>`${undoLog.ref}`;
  return container.db
    .select({ locale })
    .from(undoLog)
    .where(changedLanguage(userId))
    .orderBy(undoLog.id);
}

export function restoreLanguage(container: Container, change: Change, userId: string): void {
  const locale = sql`coalesce(${earlierLanguages(container, userId).limit(1)}, ${identities.locale})`;
  change.add(
    container.db.update(identities).set({ locale }).where(eq(identities.id, userId)),
    container.db.delete(undoLog).where(changedLanguage(userId)),
  );
}

/** The languages in which to write to a user: the saved one, then those that they have left lately. */
export async function findRecipientLocales(
  { email, userId = "" }: { email: string; userId?: string },
  container: Container,
): Promise<string[] | undefined> {
  // An email that an account is moving to, or has left, has no account of its own.
  const rows = await container.db
    .select()
    .from(identities)
    .where(or(eq(identities.email, email), eq(identities.id, userId)));
  const account = rows.find((row) => row.email === email) ?? rows[0];
  if (!account) return undefined;
  const earlier = await earlierLanguages(container, account.id);
  // Never the language of the request, which may be an intruder's or an admin's.
  const saved = account.locale ?? container.config.i18n.locales[0] ?? "en";
  return [saved, ...earlier.map((it) => it.locale)];
}
