// Which of our accounts a provider's subject opens.
import { and, eq, inArray, isNull, ne, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { type Account, Accounts, stampOf } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities, sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { organizations } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { hasUsersStamp, isCurrentLink, isLinkOf, isLinkTo } from "./conditions.ts";
import { attemptExpired, wrongClock } from "./errors.ts";
import { endLimitedSessions } from "./limit.ts";
import { CLOCK_SKEW_MS } from "./protocol.ts";
import { type Connection, credentials, employees, links, type Person } from "./schema.ts";

export const LINKED = "sso.linked";
const VALID_SECONDS = 24 * 3600;

export async function listSsoLinks(container: Container, userId: string, where?: SQL) {
  return container.db
    .select({
      id: links.id,
      orgId: links.orgId,
      orgName: organizations.name,
      createdAt: links.createdAt,
    })
    .from(links)
    .innerJoin(organizations, eq(organizations.id, links.orgId))
    .where(and(eq(links.userId, userId), isCurrentLink, isNull(organizations.deletedAt), where));
}

/** The user of the best of their subjects that has a link. */
function linkedUser({ id }: Connection, { subject, otherSubjects = [] }: Person): SQL {
  const users = [subject, ...otherSubjects].map((it) => lookUp(links.userId, isLinkTo(id, it)));
  return sql`coalesce(${sql.join(users, sql`, `)}, null)`;
}

export function findLinkedAccount(container: Container, connection: Connection, person: Person) {
  return container.get(Accounts).find(eq(identities.id, linkedUser(connection, person)));
}

/** Records the provider's answer. Unless `isKnown`, it makes the link, in place of one with an older subject. */
export function saveSsoLink(
  container: Container,
  change: Change,
  connection: Connection,
  account: Account,
  person: Person,
  isKnown: boolean,
): string {
  const { orgId, id: connectionId } = connection;
  const { id: userId } = account;
  const { subject, email, sessionEndsAt } = person;
  const now = container.now();
  const endsIn = (sessionEndsAt || Infinity) - now.getTime();
  if (endsIn <= -CLOCK_SKEW_MS) throw wrongClock(now);
  const validUntil = container.inSeconds(
    Math.min(Math.max(endsIn, CLOCK_SKEW_MS) / 1000, VALID_SECONDS),
  );

  const id = sha256(`${connectionId} ${userId}`).slice(0, 32);
  const hasSubject = and(eq(links.connectionId, connectionId), eq(links.subject, subject));
  const link = { subject, createdAt: now, validUntil, securityStamp: stampOf(userId) };
  change
    .add(container.db.delete(links).where(and(hasSubject, not(hasUsersStamp))))
    .require(sql`${linkedUser(connection, person)} is ${isKnown ? userId : null}`, attemptExpired)
    .add(
      container.db
        .insert(links)
        .values({ id, connectionId, orgId, userId, ...link })
        .onConflictDoUpdate({ target: links.id, set: isKnown ? { subject, validUntil } : link }),
      container.db
        .insert(employees)
        .values({ orgId, userId, email })
        .onConflictDoUpdate({ target: [employees.orgId, employees.userId], set: { email } }),
    );
  return id;
}

/**
 * Ends the sessions that this organisation's provider began, and what its answers still count for.
 * @public
 */
export function endSsoAccess(
  container: Container,
  change: Change,
  orgId: string,
  userId: string,
): void {
  const isTheirs = isLinkOf(userId, orgId);
  const isOfLink = inArray(
    credentials.linkId,
    container.db.select({ id: links.id }).from(links).where(isTheirs),
  );
  const begun = container.db
    .select({ id: credentials.id })
    .from(credentials)
    .where(and(isOfLink, eq(credentials.beganAtProvider, true)));
  // The second finds a session whose user has removed the link.
  const isLimited = and(eq(sessions.userId, userId), eq(sessions.limitedToOrgId, orgId));
  container.get(SessionService).end(change, or(inArray(sessions.id, begun), isLimited));
  change.add(
    container.db.delete(credentials).where(isOfLink),
    container.db
      .update(links)
      .set({ validUntil: new Date(0) })
      .where(isTheirs),
  );
}

export async function removeSsoLink(
  container: Container,
  session: CheckedCaller,
  orgId: string,
): Promise<void> {
  const isTheirs = isLinkOf(session.userId, orgId);
  const change = changeBy(container, session).require(hasRow(links, isTheirs), () =>
    missing(m.noSuchLink()),
  );
  const orgName = lookUp(organizations.name, eq(organizations.id, lookUp(links.orgId, isTheirs)));
  container
    .get(LoginMethods)
    .recordRemoval(change, session, "sso.unlinked", m.unlinkedNotice, orgName);
  change.add(container.db.delete(links).where(isTheirs));
  container.get(LoginMethods).requireOneLeft(change, session.userId);
  const isOther = and(eq(sessions.userId, session.userId), ne(sessions.id, session.sessionId));
  endLimitedSessions(container, change, isOther);
  await change.commit();
}
