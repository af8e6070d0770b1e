// Caches a session's ids in KV, by token hash. A KV failure is logged and fails no request.
import { changeEnding } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { isOnFreePlan } from "../../platform/env.ts";
import { defineJob, type Job } from "../../platform/outbox/job.ts";
import type { Caller } from "./caller.ts";

const KV_MIN_TTL_SECONDS = 60;
const EVICTIONS_PER_JOB = 25;

interface Entry extends Caller {
  /** KV's own expiry is too coarse to rely on. */
  validUntil: number;
}

export const evictSessionsJob: Job<string[]> = defineJob(
  "session.evict",
  async (hashes, container, jobId) => {
    const now = hashes.slice(0, EVICTIONS_PER_JOB);
    container.budget.spend(now.length);
    await Promise.all(now.map((hash) => container.runtime.env.KV.delete(hash)));
    if (hashes.length === now.length) return;
    const change = changeEnding(container, jobId);
    for (let at = now.length; at < hashes.length; at += EVICTIONS_PER_JOB)
      change.enqueue(evictSessionsJob, hashes.slice(at, at + EVICTIONS_PER_JOB));
    await change.commit();
  },
);

/** The Free plan's 1,000 writes and deletes a day could run out before a revocation. */
export const hasSessionCache = ({ env }: Container) => !isOnFreePlan(env);

const cacheSeconds = (container: Container) =>
  hasSessionCache(container) ? container.config.session.cacheSeconds : 0;

export async function readCachedSession(
  container: Container,
  tokenHash: string,
): Promise<Caller | null> {
  if (cacheSeconds(container) === 0) return null;
  const entry = await attempt(container, () => container.env.KV.get<Entry>(tokenHash, "json"));
  if (!entry || !(entry.validUntil > container.now().getTime())) return null;
  return { userId: entry.userId, sessionId: entry.sessionId };
}

export async function cacheSession(
  container: Container,
  session: Caller & {
    tokenHash: string;
    expiresAt: Date;
    deleteAt?: Date | null;
    actorId?: string | null;
  },
): Promise<void> {
  // An account that is being deleted may only cancel that, and only D1 knows. So too of an impersonation.
  if (cacheSeconds(container) === 0 || session.deleteAt || session.actorId) return;
  const now = container.now().getTime();
  const validUntil = Math.min(session.expiresAt.getTime(), now + cacheSeconds(container) * 1000);
  const entry: Entry = { userId: session.userId, sessionId: session.sessionId, validUntil };
  const expirationTtl = Math.max(KV_MIN_TTL_SECONDS, Math.ceil((validUntil - now) / 1000));
  await attempt(container, () =>
    container.env.KV.put(session.tokenHash, JSON.stringify(entry), { expirationTtl }),
  );
}

/** As many as the invocation has room for. `evictSessionsJob` follows, for all of them. */
export async function evictSessions(container: Container, tokenHashes: string[]): Promise<void> {
  if (!hasSessionCache(container)) return;
  await Promise.all(
    tokenHashes
      .slice(0, container.budget.room)
      .map((hash) => attempt(container, () => container.env.KV.delete(hash))),
  );
}

async function attempt<T>(container: Container, call: () => Promise<T>): Promise<T | null> {
  container.budget.spend(1);
  try {
    return await call();
  } catch (error) {
    container.logError("kv.failed", error);
    return null;
  }
}
