// The outbox: stores jobs with a Change, then sends only their ids to the queue.
import { type SQL, sql } from "drizzle-orm";
import type { BatchItem } from "drizzle-orm/batch";
import type { Change } from "../change.ts";
import { Service } from "../container.ts";
import { jobs } from "../schema.ts";
import { Vault } from "../vault.ts";
import { CLAIM_SECONDS, type ClaimedJob, JobRunner } from "./job-runner.ts";
import type { Job, JobRequest } from "./job.ts";

const MESSAGES_PER_SEND = 100;
const LISTENER_PATIENCE_MS = 2000;
const MAX_QUEUE_DELAY_SECONDS = 12 * 3600;

interface StagedJob {
  request: JobRequest;
  row: ClaimedJob;
  insert: BatchItem<"sqlite">;
}

export class Outbox extends Service {
  async stage(request: JobRequest): Promise<StagedJob> {
    const row = {
      id: crypto.randomUUID(),
      name: request.name,
      payload: await this.container.get(Vault).seal("job", request.payload),
      userId: request.userId,
      // A job that runs at once is born claimed, which saves a round trip.
      attempts: request.runNow ? 1 : 0,
      runAt: this.container.inSeconds(request.runNow ? CLAIM_SECONDS : (request.delaySeconds ?? 0)),
      createdAt: this.container.now(),
    };
    return { request, row, insert: this.db.insert(jobs).values(row) };
  }

  /**
   * The statement that stores a job for each row that `query` gives, for the cleanup cron to find. The
   * `payload` column is the job's JSON, which is stored as it is, unencrypted.
   */
  insertFromQuery(job: Job, query: SQL, delaySeconds = 0) {
    const runAt = this.container.inSeconds(delaySeconds).getTime();
    const row = sql`select ${crypto.randomUUID()} || '-' || row_number() over (), ${job.name}, payload, null, 0, ${runAt}, null,
      ${this.container.now().getTime()}, null from (${query})`;
    return this.db.insert(jobs).select(row).returning({ id: jobs.id });
  }

  /** Adds that statement to `change`, and tells the queue after the commit. */
  enqueueFromQuery(change: Change, job: Job, query: SQL, delaySeconds: number): void {
    const inserted = change.read(this.insertFromQuery(job, query, delaySeconds));
    change.afterCommit(() => inserted().forEach(({ id }) => this.notifyLater(id, delaySeconds)));
  }

  /** Never throws: the Change has committed, and the cleanup cron finds any job that is lost here. */
  async start(staged: StagedJob[]): Promise<void> {
    const firstTries = [];
    for (const { request, row } of staged) {
      if (request.runNow) firstTries.push(this.#tryNow(row));
      else this.notifyLater(row.id, request.delaySeconds);
    }
    if (firstTries.length === 0) return;

    const { promise: patienceOver, resolve: stopWaiting } = Promise.withResolvers<void>();
    const timer = setTimeout(stopWaiting, LISTENER_PATIENCE_MS);
    await Promise.race([patienceOver, Promise.all(firstTries)]);
    clearTimeout(timer);
  }

  async notify(ids: string[], delaySeconds = 0): Promise<void> {
    for (let start = 0; start < ids.length; start += MESSAGES_PER_SEND) {
      const messages = ids.slice(start, start + MESSAGES_PER_SEND).map((body) => ({ body }));
      await this.container.runtime.env.JOBS.sendBatch(messages, { delaySeconds });
    }
  }

  notifyLater(id: string, delaySeconds = 0): void {
    // The queue cannot wait that long, so such a job is left to the cleanup cron.
    if (delaySeconds > MAX_QUEUE_DELAY_SECONDS) return;
    this.container.defer("queue.send_failed", this.notify([id], delaySeconds));
  }

  /** Resolves when the job has done its work, or has failed. The response need not wait for the rest. */
  #tryNow(job: ClaimedJob): Promise<void> {
    const { promise, resolve } = Promise.withResolvers<void>();
    const run = async () => {
      const retryInSeconds = await this.container.get(JobRunner).runClaimed(job, resolve);
      if (retryInSeconds !== null) this.notifyLater(job.id, retryInSeconds);
    };
    this.container.defer("outbox.start_failed", run().finally(resolve));
    return promise;
  }
}
