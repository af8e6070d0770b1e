import { type SQL, sql } from "drizzle-orm";
import { Change } from "../change.ts";
import { Container } from "../container.ts";
import { jobs } from "../schema.ts";
import type { Job } from "./job.ts";
import { notifyQueueLater } from "./outbox.ts";
// Stores a job for each row of a query, so that the rows need not be read first.

/**
 * The statement that stores a job for each row that `query` gives, for the cleanup cron to find. The
 * `payload` column is the job's JSON, which is stored as it is, unencrypted.
 */
export function insertJobsFromQuery(container: Container, job: Job, query: SQL, delaySeconds = 0) {
  const runAt = container.inSeconds(delaySeconds).getTime();
  const row = sql`select ${crypto.randomUUID()} || '-' || row_number() over (), ${job.name}, payload, null, 0, ${runAt}, null,
      ${container.now().getTime()}, null from (${query})`;
  return container.db.insert(jobs).select(row).returning({ id: jobs.id });
}

/** Adds that statement to `change`, and tells the queue after the commit. */
export function enqueueFromQuery(
  container: Container,
  change: Change,
  job: Job,
  query: SQL,
  delaySeconds: number,
): void {
  const inserted = change.read(insertJobsFromQuery(container, job, query, delaySeconds));
  change.afterCommit(() =>
    inserted().forEach(({ id }) => notifyQueueLater(container, id, delaySeconds)),
  );
}
