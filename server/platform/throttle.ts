// Rate limits, as fixed-window counters in D1. They join a Change, so they add no round trip.
import { and, eq, gt, gte, inArray, max, not, or, type SQL, sql } from "drizzle-orm";
import ipaddr from "ipaddr.js";
import { Change } from "./change.ts";
import type { Config } from "./config.ts";
import { Service } from "./container.ts";
import { sha256 } from "./crypto.ts";
import { hasRow } from "./db.ts";
import { rateLimited } from "./errors.ts";
import { throttles } from "./schema.ts";

export interface Limit {
  /** The hash of what is counted, so that the table stores no email or IP address. */
  key: string;
  max: number;
  windowSeconds: number;
  /** While this condition is true, the limit counts but rejects nothing. */
  waivedIf?: SQL;
}

type Refusal = (retryAfterSeconds: number) => Error;

export class Throttle extends Service {
  /** A limit of the config's, or a feature's own `rateLimit`, counted separately for each `subject`. */
  limit(
    rule: keyof Config["throttle"] | (Omit<Limit, "key"> & { name: string }),
    ...subject: string[]
  ): Limit {
    const { name, ...limit } =
      typeof rule === "string" ? { name: rule, ...this.config.throttle[rule] } : rule;
    return { key: sha256(JSON.stringify([name, ...subject])), ...limit };
  }

  /** The caller as a subject. One IPv6 customer has a whole /64, so it counts as one client. */
  get client(): string {
    const { ipAddress } = this.container.client;
    if (!ipAddress) return "unknown";
    const bytes = ipaddr.process(ipAddress).toByteArray();
    return bytes.slice(0, 8).join(".");
  }

  /** The condition that a limit is used up. */
  isUsedUp(limit: Limit): SQL {
    return hasRow(throttles, this.#usedUp([limit]));
  }

  /** Fails the Change, with RATE_LIMITED unless told otherwise, when any limit is used up. */
  check(change: Change, limits: Limit[], refusal: Refusal = rateLimited): void {
    const now = this.container.now();
    const usedUp = this.#usedUp(limits);
    change.require(not(hasRow(throttles, usedUp)), async () => {
      const [row] = await this.db
        .select({ at: max(throttles.resetsAt) })
        .from(throttles)
        .where(usedUp);
      return refusal(Math.max(1, Math.ceil((Number(row?.at) - now.getTime()) / 1000)));
    });
  }

  /** Counts against all of the limits or, when one is used up, against none. */
  take(change: Change, limits: Limit[], refusal: Refusal = rateLimited): void {
    this.check(change, limits, refusal);
    this.count(change, limits);
  }

  /**
   * For a guess at a secret, whose Change never commits if it is wrong. This counts it at once,
   * and `change` gives it back, so that only wrong guesses use up the limits.
   */
  async takeGuess(change: Change, limits: Limit[]): Promise<void> {
    const counting = new Change(this.container);
    this.take(counting, limits);
    await counting.commit();
    this.giveBack(change, limits);
  }

  /** Counts, and never rejects. */
  count(change: Change, limits: Limit[]): void {
    const isOver = sql`${throttles.resetsAt} <= ${this.container.now().getTime()} or ${throttles.count} = 0`;
    const rows = limits.map((limit) => ({
      key: limit.key,
      count: 1,
      resetsAt: this.container.inSeconds(limit.windowSeconds),
    }));
    change.add(
      this.db
        .insert(throttles)
        .values(rows)
        .onConflictDoUpdate({
          target: throttles.key,
          set: {
            count: sql`iif(${isOver}, 1, ${throttles.count} + 1)`,
            resetsAt: sql`iif(${isOver}, excluded.resets_at, ${throttles.resetsAt})`,
          },
        }),
    );
  }

  /** Undoes one `take`, for an attempt that turned out to be good. */
  giveBack(change: Change, limits: Limit[]): void {
    change.add(
      this.db
        .update(throttles)
        .set({ count: sql`${throttles.count} - 1` })
        .where(and(hasKeyOf(limits), gt(throttles.count, 0))),
    );
  }

  clear(change: Change, limits: Limit[], condition?: SQL): void {
    change.add(this.db.delete(throttles).where(and(hasKeyOf(limits), condition)));
  }

  #usedUp(limits: Limit[]): SQL | undefined {
    return or(
      ...limits.map((limit) =>
        and(
          eq(throttles.key, limit.key),
          // The plus keeps SQLite off the index on this column, which would scan.
          sql`+${throttles.resetsAt} > ${this.container.now().getTime()}`,
          gte(throttles.count, limit.max),
          limit.waivedIf && not(limit.waivedIf),
        ),
      ),
    );
  }
}

function hasKeyOf(limits: Limit[]): SQL {
  const keys = limits.map((limit) => limit.key);
  return inArray(throttles.key, keys);
}
