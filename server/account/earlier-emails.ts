// Moves accounts between emails, and remembers those that they left.
import { and, desc, eq, inArray, sql } from "drizzle-orm";
import { type Account, Accounts } from "../auth/accounts.ts";
import { invalidLink } from "../auth/errors.ts";
import { EmailVerifiedEvent } from "../auth/events.ts";
import { barredHash } from "../auth/login/email-availability.ts";
import { barredAddresses, identities } from "../auth/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { EmailChangedEvent } from "./events.ts";
import { earlierEmails } from "./schema.ts";

const MAX_LISTED = 50;

/** Every change of email goes through here. It checks nothing about `email`. */
export function moveToEmail(
  container: Container,
  change: Change,
  account: Account,
  email: string,
): void {
  const { id: userId, email: previousEmail } = account;
  const leftAt = container.now();
  const isThere = and(eq(identities.id, userId), eq(identities.email, previousEmail));
  change.require(hasRow(identities, isThere), invalidLink);
  // Or the email that was banned would be free to register again.
  const ifBanned = sql`select ${barredHash(previousEmail)} from ${identities}
      where ${and(isThere, eq(identities.isBanned, true))}`;
  change.add(container.db.insert(barredAddresses).select(ifBanned).onConflictDoNothing());
  if (account.emailVerifiedAt)
    change.add(
      container.db
        .insert(earlierEmails)
        .values({ userId, email: previousEmail, leftAt })
        .onConflictDoUpdate({
          target: [earlierEmails.userId, earlierEmails.email],
          set: { leftAt },
        }),
    );
  change.add(container.db.delete(earlierEmails).where(isEarlierEmail(userId, email)));
  container.get(Accounts).update(change, userId, { email, emailVerifiedAt: leftAt });
  change
    .emit(new EmailChangedEvent({ userId, email, previousEmail }))
    .emit(new EmailVerifiedEvent({ userId, email }));
}

/** Newest first. */
export async function listEarlierEmails(
  container: Container,
  userId: string,
): Promise<{ email: string; leftAt: string }[]> {
  const rows = await container.db
    .select()
    .from(earlierEmails)
    .where(eq(earlierEmails.userId, userId))
    .orderBy(desc(earlierEmails.leftAt))
    .limit(MAX_LISTED);
  return rows.map(({ email, leftAt }) => ({ email, leftAt: leftAt.toISOString() }));
}

export function requireEarlierEmail(
  container: Container,
  change: Change,
  userId: string,
  email: string,
  refusal: () => Error,
): void {
  change.require(hasRow(earlierEmails, isEarlierEmail(userId, email)), refusal);
}

/** For the end of a ban: frees the emails that the account left while it lasted. */
export async function unblockEarlierEmails(
  container: Container,
  change: Change,
  userId: string,
): Promise<void> {
  const hashes = (await listEarlierEmails(container, userId)).map(({ email }) => barredHash(email));
  if (hashes.length > 0)
    change.add(container.db.delete(barredAddresses).where(inArray(barredAddresses.hash, hashes)));
}

function isEarlierEmail(userId: string, email: string) {
  return and(eq(earlierEmails.userId, userId), eq(earlierEmails.email, email));
}
