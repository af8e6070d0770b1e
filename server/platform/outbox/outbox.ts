// The outbox: stores jobs with a Change, then sends only their ids to the queue.
import type { BatchItem } from "drizzle-orm/batch";
import type { Container } from "../container.ts";
import { jobs } from "../schema.ts";
import { Vault } from "../vault.ts";
import { CALLS_PER_JOB } from "../worker/call-budget.ts";
import { CLAIM_SECONDS, type ClaimedJob, runClaimedJob } from "./job-runner.ts";
import type { JobRequest } from "./job.ts";

const MESSAGES_PER_SEND = 100;
const LISTENER_PATIENCE_MS = 2000;
const MAX_QUEUE_DELAY_SECONDS = 12 * 3600;

interface StagedJob {
  request: JobRequest;
  row: ClaimedJob;
  insert: BatchItem<"sqlite">;
  /** For a job that runs at once: gives back the calls that are reserved for it. */
  release?: () => void;
}

export async function stageJob(container: Container, request: JobRequest): Promise<StagedJob> {
  const { budget } = container;
  const calls = request.isListener ? budget.perListener : CALLS_PER_JOB;
  const release = request.runNow ? budget.reserve(calls) : undefined;
  const row = {
    id: crypto.randomUUID(),
    name: request.name,
    payload: await container.get(Vault).seal("job", request.payload),
    userId: request.userId,
    // A job that runs at once is born claimed, which saves a round trip.
    attempts: release ? 1 : 0,
    runAt: container.inSeconds(release ? CLAIM_SECONDS : (request.delaySeconds ?? 0)),
    createdAt: container.now(),
  };
  return { request, row, release, insert: container.db.insert(jobs).values(row) };
}

/** Never throws: the Change has committed, and the cleanup cron finds any job that is lost here. */
export async function startJobs(container: Container, staged: StagedJob[]): Promise<void> {
  const firstTries = [];
  for (const { request, row, release } of staged) {
    if (release) firstTries.push(tryNow(container, row, release));
    else notifyQueueLater(container, row.id, request.delaySeconds);
  }
  if (firstTries.length === 0) return;

  const { promise: patienceOver, resolve: stopWaiting } = Promise.withResolvers<void>();
  const timer = setTimeout(stopWaiting, LISTENER_PATIENCE_MS);
  await Promise.race([patienceOver, Promise.all(firstTries)]);
  clearTimeout(timer);
}

export async function notifyQueue(
  container: Container,
  ids: string[],
  delaySeconds = 0,
): Promise<void> {
  for (let start = 0; start < ids.length; start += MESSAGES_PER_SEND) {
    const messages = ids.slice(start, start + MESSAGES_PER_SEND).map((body) => ({ body }));
    await container.runtime.env.JOBS.sendBatch(messages, { delaySeconds });
  }
}

export function notifyQueueLater(container: Container, id: string, delaySeconds = 0): void {
  // The queue cannot wait that long, so such a job is left to the cleanup cron.
  if (delaySeconds > MAX_QUEUE_DELAY_SECONDS) return;
  container.defer("queue.send_failed", notifyQueue(container, [id], delaySeconds));
}

/** Resolves when the job has done its work, or has failed. The response need not wait for the rest. */
function tryNow(container: Container, job: ClaimedJob, release: () => void): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const run = async () => {
    const retryInSeconds = await runClaimedJob(container, job, resolve).finally(release);
    if (retryInSeconds !== null) notifyQueueLater(container, job.id, retryInSeconds);
  };
  container.defer("outbox.start_failed", run().finally(resolve));
  return promise;
}
