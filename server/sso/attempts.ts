// The logins that are under way. Each belongs to the browser that began it, and ends once.
import { and, desc, eq, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { Throttle } from "../platform/throttle.ts";
import { attemptExpired } from "./errors.ts";
import type { Exchange } from "./protocol.ts";
import {
  type Attempt,
  attempts,
  connections,
  type Intent,
  type Person,
  type Provider,
} from "./schema.ts";

const COOKIE = "cruz_sso";
export const ATTEMPT_SECONDS = 30 * 60;
/** Shorter, since an answer is large and anyone can post one. */
const ANSWER_SECONDS = 10 * 60;

export class Attempts extends Service {
  /** The secret of this browser. Its tabs share one, so that their logins can overlap. */
  #browser = this.container.cookies?.get(COOKIE) ?? "";

  exchangeOf(connection: Provider, state: string): Exchange {
    return {
      container: this.container,
      connection,
      state,
      secret: sha256(`${this.#browser} ${state}`),
    };
  }

  async begin(connection: Provider, intent: Intent): Promise<Exchange> {
    this.#browser ||= randomToken();
    const state = randomToken(20);
    const throttle = this.container.get(Throttle);
    const rule = { name: "sso.start", max: this.config.sso.loginsPerMinute, windowSeconds: 60 };
    const change = new Change(this.container);
    throttle.take(change, [throttle.limit(rule, throttle.client)]);
    await change
      .add(
        this.db.insert(attempts).values({
          stateHash: sha256(state),
          connectionId: connection.id,
          browserHash: sha256(this.#browser),
          intent,
          startedAt: this.container.now(),
          expiresAt: this.container.inSeconds(ATTEMPT_SECONDS),
        }),
      )
      .commit();
    this.#keepCookie();
    return this.exchangeOf(connection, state);
  }

  /**
   * Gives a ticket to the browser that posted the answer. Finishing takes that and the cookie, so an
   * attacker cannot begin a login and have a victim's browser bring the answer to it.
   */
  async keepAnswer(state: string, answer: string): Promise<string | undefined> {
    const ticket = randomToken(16);
    const kept = await this.db
      .update(attempts)
      .set({
        answer,
        ticketHash: sha256(ticket),
        expiresAt: this.container.inSeconds(ANSWER_SECONDS),
      })
      .where(and(this.#isLive(eq(attempts.stateHash, sha256(state))), isNull(attempts.person)))
      .returning({ stateHash: attempts.stateHash });
    return kept.length > 0 ? ticket : undefined;
  }

  /** The one that this browser began, and that the provider's answer is to. */
  async findAnswered(query: URLSearchParams): Promise<Attempt | undefined> {
    const isTheOne = and(
      eq(attempts.stateHash, sha256(query.get("state") ?? "")),
      isNull(attempts.person),
      or(isNull(attempts.ticketHash), eq(attempts.ticketHash, sha256(query.get("ticket") ?? ""))),
    );
    return this.db.select().from(attempts).where(this.#isOurs(isTheOne)).get();
  }

  /** Of those that this browser has on hold, the one for which `token` was mailed, or else the newest. */
  async findWaiting(orgId: string, token = ""): Promise<Attempt | undefined> {
    const isThere = eq(attempts.connectionId, lookUp(connections.id, eq(connections.orgId, orgId)));
    return this.db
      .select()
      .from(attempts)
      .where(this.#isOurs(and(isThere, isNotNull(attempts.person))))
      .orderBy(desc(sql`${attempts.linkHash} is ${sha256(token)}`), desc(sql`rowid`))
      .get();
  }

  /** Keeps who the provider said this is, while they confirm the link or fill in the sign-up fields. */
  hold(change: Change, attempt: Attempt, person: Person, linkHash?: string): Change {
    const expiresAt = this.container.inSeconds(ATTEMPT_SECONDS);
    return change
      .add(
        this.db
          .update(attempts)
          .set({ person, linkHash, answer: null, expiresAt })
          .where(eq(attempts.stateHash, attempt.stateHash)),
      )
      .afterCommit(() => this.#keepCookie());
  }

  /** A Change that ends the attempt. Of several, one commits. */
  end({ stateHash, connectionId }: Attempt): Change {
    const isTheOne = eq(attempts.stateHash, stateHash);
    return new Change(this.container)
      .require(hasRow(attempts, isTheOne), attemptExpired)
      .require(hasRow(connections, eq(connections.id, connectionId)), attemptExpired)
      .add(this.db.delete(attempts).where(isTheOne));
  }

  #keepCookie(): void {
    this.container.cookies?.set(COOKIE, this.#browser, ATTEMPT_SECONDS);
  }

  #isOurs(where: SQL | undefined): SQL | undefined {
    return this.#isLive(and(where, eq(attempts.browserHash, sha256(this.#browser))));
  }

  #isLive(where: SQL | undefined): SQL | undefined {
    // The plus keeps SQLite off the index on this column, which would scan.
    return and(where, sql`+${attempts.expiresAt} > ${this.container.now().getTime()}`);
  }
}
