// Creates, renews, lists and revokes sessions.
import {
  and,
  count,
  desc,
  eq,
  exists,
  getTableColumns,
  gt,
  isNotNull,
  ne,
  not,
  type SQL,
  sql,
} from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import { Change } from "../platform/change.ts";
import { type Client, Service } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { changeBy, sessionIsLive } from "./actor.ts";
import { AuditLog } from "./audit.ts";
import { accountBanned, notSignedIn } from "./errors.ts";
import { UserLoggedOutEvent } from "./events.ts";
import { identities, sessions } from "./schema.ts";
import {
  cacheSession,
  evictSessions,
  evictSessionsJob,
  hasSessionCache,
} from "./sessions/cache.ts";
import type { Caller, LiveCaller, SessionRow } from "./sessions/caller.ts";
import { isLiveSession } from "./sessions/live-session.ts";
import { noteCredential } from "./tenancy.ts";

const MAX_SESSIONS_PER_USER = 100;
const BRIEF_SECONDS = 24 * 3600;
const IMPERSONATION_SECONDS = 3600;
const SECOND_EVICTION_SECONDS = 60;
const LAST_SEEN_PRECISION_SECONDS = 15 * 60;

export interface NewSession {
  id: string;
  token: string;
  expiresAt: Date;
  isBrief?: boolean | null;
}

export interface ListedSession extends Client {
  id: string;
  createdAt: string;
  lastSeenAt: string;
  expiresAt: string;
  isCurrent: boolean;
  isImpersonation?: true;
}

type Renewable = SessionRow & Pick<LiveCaller, "deleteAt">;

const isNotBanned = (userId: string) =>
  not(hasRow(identities, and(eq(identities.id, userId), eq(identities.isBanned, true))));

export class SessionService extends Service {
  /**
   * Commits `change` with a new session, then caches it. It asks for no proof: to let a person in,
   * use `SignInService`. A caller that gives `change` has checked for a ban in it.
   */
  async createSession(
    {
      deleteAt,
      ...owner
    }: {
      userId: string;
      currentOrgId: string | null | SQL;
      authenticatedAt?: Date;
      deleteAt?: Date | null;
      secondFactorAt?: Date | null;
      isBrief?: boolean;
      actorId?: string;
      actorSessionId?: string;
    } & Partial<Client>,
    change = new Change(this.container).require(isNotBanned(owner.userId), accountBanned),
    id: string = crypto.randomUUID(),
    method?: string,
  ): Promise<NewSession> {
    const now = this.container.now();
    const token = randomToken();
    const row = {
      ...owner,
      id,
      tokenHash: sha256(token),
      expiresAt: this.#fullTerm(now, owner),
    };
    const live = change.read(
      this.db.select({ count: count() }).from(sessions).where(this.#unexpiredOf(owner.userId)),
    );
    change.add(
      this.db.insert(sessions).values({
        ...row,
        createdAt: now,
        authenticatedAt: owner.authenticatedAt ?? now,
        lastSeenAt: now,
      }),
    );
    noteCredential(this.container, change, { id, userId: owner.userId, method });
    await change
      // In production KV is in another region, and a miss only asks D1.
      .afterCommit(() =>
        this.container.defer(
          "kv.failed",
          cacheSession(this.container, { ...row, sessionId: id, deleteAt }),
        ),
      )
      .commit();
    if (Number(live()[0]?.count) >= MAX_SESSIONS_PER_USER) await this.#endOldest(owner.userId);
    return { id, token, expiresAt: row.expiresAt, isBrief: owner.isBrief };
  }

  /** Notes that the session is in use. Resolves to its new expiry if it was renewed, else null. */
  async keepAlive(session: Renewable): Promise<Date | null> {
    const change = new Change(this.container);
    const expiresAt = this.renewIfDue(change, session);
    if (expiresAt) await change.commit();
    return expiresAt;
  }

  /** Like `keepAlive`, but a renewal joins `change`. */
  renewIfDue(change: Change, session: Renewable): Date | null {
    const { sessionId } = session;
    // The runtime's, since no guard reads these times: the request may go on sharing its lookup.
    const update = (values: { expiresAt?: Date }) =>
      this.container.runtime.db
        .update(sessions)
        .set({ ...values, lastSeenAt: this.container.now() })
        .where(eq(sessions.id, sessionId));

    const expiresAt = this.#fullTerm(session.createdAt, session);
    const isDue =
      session.expiresAt < this.container.inSeconds(this.config.session.refreshThresholdSeconds);
    if (isDue && expiresAt > session.expiresAt) {
      const cache = () => cacheSession(this.container, { ...session, expiresAt });
      change
        .require(sessionIsLive(this.container, sessionId), notSignedIn)
        .add(update({ expiresAt }))
        .afterCommit(() => this.container.defer("kv.failed", cache()));
      return expiresAt;
    }
    if (session.lastSeenAt < this.container.inSeconds(-LAST_SEEN_PRECISION_SECONDS)) {
      this.container.defer("session.touch_failed", update({}).execute());
    }
    return null;
  }

  async list(userId: string, currentSessionId?: string, where?: SQL): Promise<ListedSession[]> {
    const rows = await this.#selectLive(and(eq(sessions.userId, userId), where)).orderBy(
      desc(sessions.createdAt),
    );
    return rows.map((row) => ({
      id: row.id,
      userAgent: row.userAgent,
      ipAddress: row.ipAddress,
      createdAt: row.createdAt.toISOString(),
      lastSeenAt: row.lastSeenAt.toISOString(),
      expiresAt: row.expiresAt.toISOString(),
      isCurrent: row.id === currentSessionId,
      ...(row.actorId && { isImpersonation: true }),
    }));
  }

  /** For an impersonation, this ends the admin's own session too. */
  async logout({ userId, sessionId }: Caller): Promise<void> {
    const change = changeBy(this.container, { userId, sessionId });
    const adminsOwn = lookUp(sessions.actorSessionId, eq(sessions.id, sessionId));
    if (this.container.impersonatorId) this.end(change, eq(sessions.id, adminsOwn));
    this.end(change, eq(sessions.id, sessionId));
    this.container.get(AuditLog).record(change, userId, "logout");
    await change.emit(new UserLoggedOutEvent({ userId, sessionId })).commit();
  }

  async revoke(actor: Caller, sessionId: string): Promise<void> {
    const isTheirs = and(eq(sessions.id, sessionId), eq(sessions.userId, actor.userId));
    const change = changeBy(this.container, actor);
    change.require(hasRow(sessions, isTheirs), () => missing(m.noSuchSession()));
    this.container
      .get(AuditLog)
      .record(change, actor.userId, "session.revoked", lookUp(sessions.userAgent, isTheirs));
    this.end(change, isTheirs);
    await change.commit();
  }

  async revokeOthers(actor: Caller): Promise<number> {
    const { userId, sessionId } = actor;
    const isOther = and(eq(sessions.userId, userId), ne(sessions.id, sessionId));
    const change = changeBy(this.container, actor);
    // Not those that had expired or been revoked already.
    const live = this.#selectLive(isOther);
    const others = change.read(live);
    this.container.get(AuditLog).recordIf(change, exists(live), userId, "session.revoked-others");
    this.end(change, isOther);
    this.replaceToken(change, actor);
    await change.commit();
    return others().length;
  }

  /** Records that the user has just proved who they are, on this session. */
  markRecent(change: Change, { sessionId }: Caller, hasBothFactors: boolean): void {
    const now = this.container.now();
    const times = { authenticatedAt: now, secondFactorAt: hasBothFactors ? now : undefined };
    change.add(this.db.update(sessions).set(times).where(eq(sessions.id, sessionId)));
  }

  /** Records that something other than an organisation's identity provider vouches for this session. */
  liftLimit(change: Change, { sessionId }: Caller): void {
    const isLimited = and(eq(sessions.id, sessionId), isNotNull(sessions.limitedToOrgId));
    change.add(this.db.update(sessions).set({ limitedToOrgId: null }).where(isLimited));
  }

  /**
   * Add it last. It moves the session to a new token, if the actor can take one, so that a copy of
   * the old one stops working. The id changes too, since JWTs and unfinished flows are bound to it.
   */
  replaceToken(change: Change, { userId, sessionId, takeNewToken }: Caller): void {
    if (!takeNewToken) return;
    const [id, token] = [crypto.randomUUID(), randomToken()];
    const isOld = eq(sessions.id, sessionId);
    const successor = this.db
      .select({
        ...getTableColumns(sessions),
        id: sql<string>`${id}`.as("id"),
        tokenHash: sql<string>`${sha256(token)}`.as("token_hash"),
      })
      .from(sessions)
      .where(isOld);
    const made = change.read(this.db.insert(sessions).select(successor).returning());
    noteCredential(this.container, change, { id, userId, from: sessionId });
    this.end(change, isOld);
    change.afterCommit(() =>
      made().forEach(({ expiresAt, isBrief }) => takeNewToken({ token, expiresAt, isBrief })),
    );
  }

  /**
   * Ends the matching sessions, and their refresh tokens with them. Their KV entries go after the
   * commit and again a minute later, in case that failed or a racing read put one back.
   */
  end(change: Change, where: SQL | undefined): () => unknown[] {
    if (!where)
      throw new Error("SessionService.end needs a condition, or it would end every session.");
    const hashes = sql`select json_group_array(${sessions.tokenHash}) as payload
      from ${sessions} where ${where} having count(*) > 0`;
    if (hasSessionCache(this.container))
      enqueueFromQuery(this.container, change, evictSessionsJob, hashes, SECOND_EVICTION_SECONDS);
    const ended = change.read(
      this.db.delete(sessions).where(where).returning({ hash: sessions.tokenHash }),
    );
    change.afterCommit(() =>
      evictSessions(
        this.container,
        ended().map((it) => it.hash),
      ),
    );
    return ended;
  }

  /** Housekeeping, so it never fails a login: the next one tries again. */
  async #endOldest(userId: string): Promise<void> {
    const surplus = sql`select ${sessions.id} from ${sessions} where ${this.#unexpiredOf(userId)}
      order by ${sessions.createdAt} desc, rowid desc limit -1 offset ${MAX_SESSIONS_PER_USER}`;
    const change = new Change(this.container);
    this.end(change, sql`${sessions.id} in (${surplus})`);
    await change
      .commit()
      .catch((error: unknown) => this.container.logError("session.cap_failed", error));
  }

  #selectLive(where: SQL | undefined) {
    return this.db
      .select(getTableColumns(sessions))
      .from(sessions)
      .innerJoin(identities, eq(identities.id, sessions.userId))
      .where(and(where, isLiveSession(this.container.runtime, this.container.now().getTime())));
  }

  #unexpiredOf(userId: string): SQL | undefined {
    return and(eq(sessions.userId, userId), gt(sessions.expiresAt, this.container.now()));
  }

  #fullTerm(
    createdAt: Date,
    { isBrief, actorId }: Partial<Pick<SessionRow, "isBrief" | "actorId">>,
  ): Date {
    const { ttlSeconds, maxLifetimeSeconds } = this.config.session;
    const longest = actorId ? IMPERSONATION_SECONDS : isBrief ? BRIEF_SECONDS : Infinity;
    const limit = createdAt.getTime() + Math.min(maxLifetimeSeconds, longest) * 1000;
    return new Date(Math.min(this.container.inSeconds(ttlSeconds).getTime(), limit));
  }
}
