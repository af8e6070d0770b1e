// Which of our accounts a provider's subject opens.
import { and, eq, inArray, isNull, ne, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { type Account, Accounts, stampOf } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { WaysIn } from "../auth/login-methods.ts";
import { identities, sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import { organizations } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { hasUsersStamp, isCurrentLink } from "./conditions.ts";
import { attemptExpired, ssoFailed } from "./errors.ts";
import { endLimitedSessions } from "./limit.ts";
import { type Connection, credentials, employees, links, type Person } from "./schema.ts";

export const LINKED = "sso.linked";
const VALID_SECONDS = 24 * 3600;

export class Links extends Service {
  readonly #waysIn = this.container.get(WaysIn);

  async list(userId: string, where?: SQL) {
    return this.db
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

  findAccount({ id }: Connection, { subject }: Person): Promise<Account | undefined> {
    const userId = lookUp(
      links.userId,
      and(eq(links.connectionId, id), eq(links.subject, subject), hasUsersStamp),
    );
    return this.container.get(Accounts).find(eq(identities.id, userId));
  }

  /** Records the provider's answer. Unless `isKnown`, it makes the link, in place of one with an older subject. */
  save(
    change: Change,
    connection: Connection,
    account: Account,
    person: Person,
    isKnown: boolean,
  ): string {
    const { orgId, id: connectionId } = connection;
    const { id: userId } = account;
    const { subject, sessionEndsAt } = person;
    const now = this.container.now();
    const validUntil = new Date(
      Math.min(this.container.inSeconds(VALID_SECONDS).getTime(), sessionEndsAt || Infinity),
    );
    if (validUntil <= now) throw ssoFailed("clock", m.wrongClock({ now: now.toISOString() }));

    const id = sha256(`${connectionId} ${userId}`).slice(0, 32);
    const hasSubject = and(eq(links.connectionId, connectionId), eq(links.subject, subject));
    const link = { subject, createdAt: now, validUntil, securityStamp: stampOf(userId) };
    change
      .add(this.db.delete(links).where(and(hasSubject, not(hasUsersStamp))))
      .require(
        sql`${lookUp(links.userId, hasSubject)} is ${isKnown ? userId : null}`,
        attemptExpired,
      )
      .add(
        this.db
          .insert(links)
          .values({ id, connectionId, orgId, userId, ...link })
          .onConflictDoUpdate({ target: links.id, set: isKnown ? { validUntil } : link }),
      );
    const { email } = person;
    change.add(
      this.db
        .insert(employees)
        .values({ orgId, userId, email })
        .onConflictDoUpdate({ target: [employees.orgId, employees.userId], set: { email } }),
    );
    return id;
  }

  /** Emails the user an undo link, for a link to an account that they already had. */
  announce(
    change: Change,
    { id: userId, email, emailVerifiedAt }: Account,
    linkId: string,
    orgName: string,
  ): void {
    this.#waysIn.add(
      change,
      { userId, email, emailVerifiedAt },
      { action: LINKED, ref: linkId, sentence: m.linkedNotice, detail: orgName },
    );
  }

  /** Ends the sessions that this organisation's provider began, and what its answers still count for. */
  endAccess(change: Change, orgId: string, userId: string): void {
    const isTheirs = and(eq(links.userId, userId), sql`+${links.orgId} = ${orgId}`);
    const isOfLink = inArray(
      credentials.linkId,
      this.db.select({ id: links.id }).from(links).where(isTheirs),
    );
    const begun = this.db
      .select({ id: credentials.id })
      .from(credentials)
      .where(and(isOfLink, eq(credentials.beganAtProvider, true)));
    // The second finds a session whose user has removed the link.
    const isLimited = and(eq(sessions.userId, userId), eq(sessions.limitedToOrgId, orgId));
    this.container.get(SessionService).end(change, or(inArray(sessions.id, begun), isLimited));
    change.add(
      this.db.delete(credentials).where(isOfLink),
      this.db
        .update(links)
        .set({ validUntil: new Date(0) })
        .where(isTheirs),
    );
  }

  async remove(session: LiveSession, orgId: string): Promise<void> {
    const isTheirs = and(eq(links.userId, session.userId), sql`+${links.orgId} = ${orgId}`);
    const change = changeBy(this.container, session)
      .require(hasRow(links, isTheirs), () => missing(m.noSuchLink()))
      .add(this.db.delete(links).where(isTheirs));
    this.#waysIn.requireOneLeft(change, session.userId);
    const isOther = and(eq(sessions.userId, session.userId), ne(sessions.id, session.sessionId));
    endLimitedSessions(this.container, change, isOther);
    this.#waysIn.announce(change, session, "sso.unlinked", m.unlinkedNotice);
    await change.commit();
  }
}
