// Picks and ends undo links, for "This was me" and for an account that moves between emails.
import { and, eq, gte, lt, lte, ne, type SQL } from "drizzle-orm";
import { invalidLink } from "../auth/errors.ts";
import { isLiveUndoLink, scramble, type UndoLink } from "../auth/recovery/undo-log.ts";
import { identities, undoLinks } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";

/** "This was me". A copy of an old link must not end a newer one, so it ends none of those. */
export function endUndoLink(
  container: Container,
  change: Change,
  { userId, email, reach, tokenHash }: UndoLink,
): void {
  const isThis = eq(undoLinks.tokenHash, tokenHash);
  const wentThere = and(eq(undoLinks.userId, userId), eq(undoLinks.email, email));
  const hasLeft = ne(lookUp(identities.email, eq(identities.id, userId)), email);
  change.require(hasRow(undoLinks, isLiveUndoLink(container, isThis)), invalidLink).add(
    // Any older link in that inbox could bring the account back to it too.
    container.db.delete(undoLinks).where(and(wentThere, lte(undoLinks.reach, reach), hasLeft)),
    // Otherwise the row stays, so that a reset restores what an intruder in the inbox has ended.
    scramble(container, isThis),
  );
}

/** The oldest live link that could bring the user back to `email`. */
export function findOldestUndoLink(
  container: Container,
  userId: string,
  email: string,
): Promise<UndoLink | undefined> {
  const wentThere = isLiveUndoLink(
    container,
    eq(undoLinks.userId, userId),
    eq(undoLinks.email, email),
  );
  return container.db.select().from(undoLinks).where(wentThere).orderBy(undoLinks.reach).get();
}

/** Ends the links that were sent to other emails after this one. */
export function endLaterLinksElsewhere(
  container: Container,
  change: Change,
  { userId, email, reach }: UndoLink,
): void {
  const isLater = and(eq(undoLinks.userId, userId), gte(undoLinks.reach, reach));
  change.add(container.db.delete(undoLinks).where(and(isLater, ne(undoLinks.email, email))));
}

/** The condition that an older link than this one went to the same email. */
export function hasEarlierUndoLink(container: Container, { userId, email, reach }: UndoLink): SQL {
  const isEarlier = and(eq(undoLinks.userId, userId), lt(undoLinks.reach, reach));
  return hasRow(undoLinks, isLiveUndoLink(container, isEarlier, eq(undoLinks.email, email)));
}
