// The "This was not me" links, and the log of changes that each link would undo.
import { and, eq, gt, gte, ne, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { randomToken, sha256 } from "../../platform/crypto.ts";
import { hasRow, lookUp } from "../../platform/db.ts";
import { credentials } from "../credentials.ts";
import { invalidLink } from "../errors.ts";
import { undoLinks, undoLog } from "../schema.ts";

export type UndoLink = typeof undoLinks.$inferSelect;

interface Recipient {
  userId: string;
  email: string;
}

export const isUndoOn = ({ config }: Container) => config.auth.undoDays > 0;

/** Records a change, so that every earlier link undoes it too. */
export function noteUndoable(
  container: Container,
  change: Change,
  userId: string,
  action: string,
  ref?: string,
): void {
  if (!isUndoOn(container)) return;
  change.add(
    container.db.insert(undoLog).values({ userId, action, ref, keptFrom: container.now() }),
  );
}

/** Makes a link that undoes the change just noted, and all later ones. */
export function issueUndoLink(
  container: Container,
  change: Change,
  { userId, email }: Recipient,
): string {
  const token = randomToken();
  const reach = sql`(select max(${undoLog.id}) from ${undoLog} where ${eq(undoLog.userId, userId)})`;
  const link = { tokenHash: sha256(token), userId, email, reach, sentAt: container.now() };
  change.add(container.db.insert(undoLinks).values(link));
  return token;
}

/** Makes the link just issued replace all those sent to its email, which an intruder may have read. */
export function replaceEarlierUndoLinks(
  container: Container,
  change: Change,
  { userId, email }: Recipient,
  token: string,
): void {
  const isFresh = hasToken(container, token);
  const wentThere = and(eq(undoLinks.userId, userId), eq(undoLinks.email, email));
  const reach = sql`(select min(${undoLinks.reach}) from ${undoLinks} where ${isLiveUndoLink(container, wentThere)})`;
  const isReached = and(
    eq(undoLog.userId, userId),
    gte(undoLog.id, lookUp(undoLinks.reach, isFresh)),
  );
  change.add(
    container.db.update(undoLinks).set({ reach }).where(isFresh),
    container.db.delete(undoLinks).where(and(wentThere, ne(undoLinks.tokenHash, sha256(token)))),
    container.db.update(undoLog).set({ keptFrom: container.now() }).where(isReached),
  );
}

export function findUndoLink(container: Container, token: string): Promise<UndoLink | undefined> {
  return container.db.select().from(undoLinks).where(hasToken(container, token)).get();
}

/** The user's links to `email` stop working. Their rows stay, for `replaceEarlierUndoLinks` to inherit. */
export function disableUndoLinks(
  container: Container,
  change: Change,
  userId: string,
  email: string,
): void {
  const wentThere = and(eq(undoLinks.userId, userId), eq(undoLinks.email, email));
  change.add(scramble(container, wentThere));
}

/** The condition that a link in another inbox could take the user away from `email`. */
export function hasUndoLinkElsewhere(container: Container, userId: string, email: string): SQL {
  return hasRow(
    undoLinks,
    isLiveUndoLink(container, eq(undoLinks.userId, userId), ne(undoLinks.email, email)),
  );
}

export function clearUndoLog(container: Container, change: Change, userId: string): void {
  for (const table of [undoLinks, undoLog])
    change.add(container.db.delete(table).where(eq(table.userId, userId)));
}

/** Picks what `action` added since the change of `link` or, with no link, as far back as the log goes. */
export function wasAddedSince(
  userId: string | SQL,
  action: string,
  link?: UndoLink,
): (ref?: SQLWrapper) => SQL {
  const isLater = and(eq(undoLog.userId, userId), gte(undoLog.id, link?.reach ?? 0));
  return (ref) =>
    hasRow(undoLog, and(isLater, eq(undoLog.action, action), ref && sql`${undoLog.ref} = ${ref}`));
}

/** Removes what was added since the link's change, and ends it and the later links. */
export function spendUndoLink(container: Container, change: Change, link: UndoLink): void {
  const { userId, reach, tokenHash } = link;
  change.require(
    hasRow(undoLinks, isLiveUndoLink(container, eq(undoLinks.tokenHash, tokenHash))),
    invalidLink,
  );
  for (const it of container.runtime.all(credentials))
    change.add(...it.remove(userId, wasAddedSince(userId, it.action, link), container));
  change.add(
    container.db
      .delete(undoLinks)
      .where(and(eq(undoLinks.userId, userId), gte(undoLinks.reach, reach))),
    container.db.delete(undoLog).where(and(eq(undoLog.userId, userId), gte(undoLog.id, reach))),
  );
}

/** The condition that this email is reserved by an undo link of an account other than `userId`. */
export function isEmailReserved(container: Container, email: string, userId = ""): SQL {
  return hasRow(
    undoLinks,
    isLiveUndoLink(container, eq(undoLinks.email, email), ne(undoLinks.userId, userId)),
  );
}

/** The rows stay, and no token opens them. */
export function scramble(container: Container, where: SQL | undefined) {
  return container.db
    .update(undoLinks)
    .set({ tokenHash: sql`hex(randomblob(16))` })
    .where(where);
}

function hasToken(container: Container, token: string): SQL | undefined {
  return isLiveUndoLink(container, eq(undoLinks.tokenHash, sha256(token)));
}

export function isLiveUndoLink(
  container: Container,
  ...conditions: (SQL | undefined)[]
): SQL | undefined {
  const oldest = container.inSeconds(-container.config.auth.undoDays * 24 * 3600);
  // The plus keeps SQLite off the index on this column, which would scan.
  return and(...conditions, gt(sql`+${undoLinks.sentAt}`, oldest.getTime()));
}
