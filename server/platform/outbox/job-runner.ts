// Claims and runs jobs, and retries those that fail.
// `runJob` and `runClaimedJob` resolve to the seconds until the job's next try, or null for none.
import { and, eq, lte, sql } from "drizzle-orm";
import type { Container } from "../container.ts";
import { describeError } from "../log.ts";
import { jobs } from "../schema.ts";
import { Vault } from "../vault.ts";
import { CALLS_PER_JOB } from "../worker/call-budget.ts";
import { startsMailAlarm } from "./alarm.ts";
import { JobError, jobHandlers } from "./job.ts";

/** A job that has not reported back by then is assumed to have crashed, and is run again. */
export const CLAIM_SECONDS = 120;
// With the backoff below, about 17 hours: inside the day that Resend remembers an idempotency key.
const MAX_ATTEMPTS = 25;
const MAX_WAIT_SECONDS = 3600;
const JOBS_AT_ONCE = 10;

export type ClaimedJob = Pick<typeof jobs.$inferSelect, "id" | "name" | "payload" | "attempts">;

export async function consumeQueue(
  container: Container,
  messages: readonly Message<string>[],
): Promise<void> {
  const waiting = [...messages];
  async function takeTurns(): Promise<void> {
    while (waiting.length > 0) {
      const release = container.budget.reserve(CALLS_PER_JOB);
      const message = release && waiting.shift();
      if (!message) return;
      const delaySeconds = await runJob(container, message.body).finally(release);
      if (delaySeconds === null) message.ack();
      else message.retry({ delaySeconds });
    }
  }
  await Promise.all(Array.from({ length: JOBS_AT_ONCE }, takeTurns));
  // This invocation has no calls left for them.
  for (const message of waiting) message.retry({ delaySeconds: 0 });
}

/** Claims first, so that of two deliveries only one does the work. */
export async function runJob(container: Container, id: string): Promise<number | null> {
  try {
    // A second's grace, since the queue's clock is not ours.
    const isDue = lte(jobs.runAt, container.inSeconds(1));
    const [job] = await container.db
      .update(jobs)
      .set({
        attempts: sql`${jobs.attempts} + 1`,
        runAt: container.inSeconds(CLAIM_SECONDS),
      })
      .where(and(eq(jobs.id, id), isDue))
      .returning();
    return job ? await runClaimedJob(container, job) : null;
  } catch (error) {
    container.logError("job.claim_failed", error, { jobId: id });
    return CLAIM_SECONDS;
  }
}

/** `onDone` is called once the job's own work has succeeded, before its row is deleted. */
export async function runClaimedJob(
  container: Container,
  job: ClaimedJob,
  onDone?: () => void,
): Promise<number | null> {
  try {
    await callHandler(container, job);
    onDone?.();
    await container.db.delete(jobs).where(eq(jobs.id, job.id));
    return null;
  } catch (error) {
    container.logError("job.failed", error, { jobId: job.id, job: job.name });
    return recordFailure(container, job, error).catch(() => CLAIM_SECONDS);
  }
}

async function callHandler(
  container: Container,
  { id, name, payload, attempts }: ClaimedJob,
): Promise<void> {
  // Only a job that kills its Worker gets here without having been marked as failed.
  if (attempts > MAX_ATTEMPTS) throw new Error("The job never finished.");
  const handler = container.runtime.all(jobHandlers).find((job) => job.name === name);
  if (!handler) throw new Error(`No listener or job is named ${name}.`);
  const data: unknown = /^[[{]/.test(payload)
    ? JSON.parse(payload)
    : await container.get(Vault).open("job", payload);
  if (data === undefined) {
    throw new Error("No secret opens this job. Set the old one as the _PREVIOUS variable.");
  }
  await handler.run(data, container, id);
}

async function recordFailure(
  container: Container,
  job: ClaimedJob,
  error: unknown,
): Promise<number | null> {
  const advice = error instanceof JobError ? error : new JobError("No advice.");
  const backoff = Math.max(5 * 2 ** job.attempts, advice.waitSeconds);
  const givesUp = advice.isPermanent || job.attempts >= Math.min(advice.maxAttempts, MAX_ATTEMPTS);
  const about = { jobId: job.id, job: job.name };
  if (givesUp) container.logError("job.gave_up", error, about);
  if (givesUp || startsMailAlarm(job)) container.logError("alarm", error, about);
  const wait = givesUp ? null : Math.min(backoff, MAX_WAIT_SECONDS);
  await container.db
    .update(jobs)
    .set({
      runAt: wait === null ? null : container.inSeconds(wait),
      failedAt: givesUp ? container.now() : null,
      lastError: describeError(error).error.slice(0, 500),
    })
    .where(eq(jobs.id, job.id));
  return wait;
}
