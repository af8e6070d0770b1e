// Caches a session's ids in KV, by token hash. A KV failure is logged and fails no request.
import { Service } from "../../platform/container.ts";
import { isOnFreePlan } from "../../platform/env.ts";
import { defineJob } from "../../platform/outbox/job.ts";
import type { Caller } from "../actor.ts";

const KV_MIN_TTL_SECONDS = 60;

interface Entry extends Caller {
  /** KV's own expiry is too coarse to rely on. */
  validUntil: number;
}

export const evictSessionsJob = defineJob<string[]>("session.evict", async (hashes, container) => {
  await Promise.all(hashes.map((hash) => container.runtime.env.KV.delete(hash)));
});

export class SessionCache extends Service {
  readonly #kv = this.container.runtime.env.KV;
  /** The Free plan's 1,000 writes and deletes a day could run out before a revocation. */
  readonly isUnused = isOnFreePlan(this.container.env);
  readonly #seconds = this.isUnused ? 0 : this.config.session.cacheSeconds;

  async get(tokenHash: string): Promise<Caller | null> {
    if (this.#seconds === 0) return null;
    const entry = await this.#attempt(() => this.#kv.get<Entry>(tokenHash, "json"));
    if (!entry || !(entry.validUntil > this.container.now().getTime())) return null;
    return { userId: entry.userId, sessionId: entry.sessionId };
  }

  async put(
    session: Caller & {
      tokenHash: string;
      expiresAt: Date;
      deleteAt?: Date | null;
      actorId?: string | null;
    },
  ): Promise<void> {
    // An account that is being deleted may only cancel that, and only D1 knows. So too of an impersonation.
    if (this.#seconds === 0 || session.deleteAt || session.actorId) return;
    const now = this.container.now().getTime();
    const validUntil = Math.min(session.expiresAt.getTime(), now + this.#seconds * 1000);
    const entry: Entry = { userId: session.userId, sessionId: session.sessionId, validUntil };
    const expirationTtl = Math.max(KV_MIN_TTL_SECONDS, Math.ceil((validUntil - now) / 1000));
    await this.#attempt(() =>
      this.#kv.put(session.tokenHash, JSON.stringify(entry), { expirationTtl }),
    );
  }

  async evict(tokenHashes: string[]): Promise<void> {
    if (this.isUnused) return;
    await Promise.all(tokenHashes.map((hash) => this.#attempt(() => this.#kv.delete(hash))));
  }

  async #attempt<T>(call: () => Promise<T>): Promise<T | null> {
    try {
      return await call();
    } catch (error) {
      this.container.logError("kv.failed", error);
      return null;
    }
  }
}
