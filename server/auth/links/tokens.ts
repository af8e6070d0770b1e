// The tokens in emailed links. Each is valid for one purpose, one email and one use.
import { and, eq, gt, not, sql, type SQL } from "drizzle-orm";
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { randomToken, sha256 } from "../../platform/crypto.ts";
import { hasRow } from "../../platform/db.ts";
import { type Limit, Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import { invalidLink } from "../errors.ts";
import { emailTokens, identities } from "../schema.ts";
import { linksEnded } from "./revoked.ts";

export type EmailToken = typeof emailTokens.$inferSelect;

function hasToken(token: string): SQL {
  return eq(emailTokens.tokenHash, sha256(token));
}

/** The rate limits to count before mailing `email`, whether or not it has an account. */
export function mailLimits(
  container: Container,
  purpose: string,
  email: string,
  waivedIf?: SQL,
): Limit[] {
  const throttle = container.get(Throttle);
  return [
    { ...throttle.limit("mailPerAddress", purpose, email), waivedIf },
    throttle.limit("mailPerClient", throttle.client),
  ];
}

/**
 * `limits`, for a link that gives access to the account. An intruder could use up the limit and
 * then revoke the links, so after that a new link is allowed whenever none is valid.
 */
export function recoveryMailLimits(
  container: Container,
  purpose: string,
  email: string,
  userId = "",
): Limit[] {
  const wereEnded = container.get(Throttle).isUsedUp(linksEnded(container, userId));
  const hasOne = hasRow(
    emailTokens,
    isLiveLink(container, purpose, eq(emailTokens.userId, userId)),
  );
  return mailLimits(container, purpose, email, and(wereEnded, not(hasOne)));
}

/**
 * Picks the tokens sent to `to` that have half of their life left. While there is none, send one
 * whatever the rate limit says, or a stranger's requests could keep the owner from logging in.
 */
export function isFreshLink(
  container: Container,
  purpose: string,
  to: { userId?: string; email: string },
  lifeSeconds: number,
) {
  return and(
    eq(emailTokens.email, to.email),
    eq(emailTokens.purpose, purpose),
    gt(emailTokens.expiresAt, container.inSeconds(lifeSeconds / 2)),
    sql`+${emailTokens.userId} is ${to.userId ?? null}`,
  );
}

/** Counts 1 for ten minutes after a link is used, so that its form can be sent twice. */
export function linkWasUsed(token: string): Limit {
  return { key: sha256(`used ${token}`), max: 1, windowSeconds: 600 };
}

export function issueLink(
  container: Container,
  change: Change,
  purpose: string,
  to: { userId?: string; email: string; secret?: string | null },
  lifeSeconds: number,
): string {
  const token = randomToken();
  const { userId, email, secret } = to;
  const expiresAt = container.inSeconds(lifeSeconds);
  change.add(
    container.db
      .insert(emailTokens)
      .values({ tokenHash: sha256(token), purpose, userId, email, expiresAt, secret }),
  );
  return token;
}

export async function findLink(
  container: Container,
  purpose: string,
  token: string,
): Promise<EmailToken | undefined> {
  const [row] = await container.db
    .select()
    .from(emailTokens)
    .where(isLiveLink(container, purpose, hasToken(token)));
  return row;
}

/** For a purpose of which a user has one link at a time. */
export function findUsersLink(
  container: Container,
  purpose: string,
  userId: string,
): Promise<EmailToken | undefined> {
  const isTheirs = isLiveLink(container, purpose, eq(emailTokens.userId, userId));
  return container.db.select().from(emailTokens).where(isTheirs).get();
}

/** The account that the link was sent to, provided that it still has that email. */
export function findLinksAccount(
  container: Container,
  purpose: string,
  token: string,
): Promise<Account | undefined> {
  const isLive = isLiveLink(container, purpose, hasToken(token));
  const isRecipient = sql`(${identities.id}, ${identities.email}) =
      (select ${emailTokens.userId}, ${emailTokens.email} from ${emailTokens} where ${isLive})`;
  return container.get(Accounts).find(isRecipient);
}

export async function requireLinksAccount(
  container: Container,
  purpose: string,
  token: string,
): Promise<Account> {
  const account = await findLinksAccount(container, purpose, token);
  if (!account) throw invalidLink();
  return account;
}

/** Uses up the token. If several Changes use the same token, exactly one commits. */
export function spendLink(
  container: Container,
  change: Change,
  purpose: string,
  token: string,
): void {
  const isLive = isLiveLink(container, purpose, hasToken(token));
  change
    .require(hasRow(emailTokens, isLive), invalidLink)
    .add(container.db.delete(emailTokens).where(isLive));
}

/** Revokes a user's links: those for one purpose, or all. */
export function revokeLinks(
  container: Container,
  change: Change,
  userId: string,
  purpose?: string,
): void {
  const hasPurpose = purpose === undefined ? undefined : eq(emailTokens.purpose, purpose);
  change.add(
    container.db.delete(emailTokens).where(and(eq(emailTokens.userId, userId), hasPurpose)),
  );
}

function isLiveLink(container: Container, purpose: string, isTheOne: SQL): SQL | undefined {
  return and(
    isTheOne,
    eq(emailTokens.purpose, purpose),
    gt(emailTokens.expiresAt, container.now()),
  );
}
