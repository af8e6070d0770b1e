// The cleanup cron, which runs each minute to delete expired rows and run overdue jobs.
import { and, type Column, lte, type SQL, sql } from "drizzle-orm";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import type { Config } from "./config.ts";
import type { Container } from "./container.ts";
import { isOnFreePlan } from "./env.ts";
import { type Extension, ExtensionPoint } from "./extensions.ts";
import { runJob } from "./outbox/job-runner.ts";
import { notifyQueue } from "./outbox/outbox.ts";
import { jobs } from "./schema.ts";
import { CALLS_PER_JOB } from "./worker/call-budget.ts";

const ROWS_PER_BATCH = 1000;
const BATCHES_PER_TABLE = 10;
/** A backlog in the first tables leaves this many calls for the other steps and the jobs. */
const CALLS_KEPT = 400;
const JOBS_RUN_HERE = 100;
const JOBS_REQUEUED = 5000;
// The Free plan allows 50 queries an invocation, and 10,000 queue operations a day.
const FREE = { steps: 4, runHere: 1, requeued: 50 };

interface Expiry {
  column: Column;
  keepSeconds?: (config: Config) => number;
  only?: SQL;
}

/** `expiry` lets `npm run doctor` see whether the step keeps up. */
type SweepStep = ((container: Container) => Promise<void>) & { expiry?: Expiry };

/** Work for the cleanup cron, once a minute. Each step must do a bounded amount. */
export const sweepSteps = new ExtensionPoint<SweepStep>();

/**
 * Deletes rows whose time in the indexed `column` is past, by `keepSeconds` if given. `only` narrows
 * that to some rows, and should be the index's own condition.
 */
export function sweepExpired(
  column: Column,
  keepSeconds?: (config: Config) => number,
  only?: SQL,
): Extension {
  const expiry = { column, keepSeconds, only };
  async function step(container: Container): Promise<void> {
    for (let batch = 0; batch < BATCHES_PER_TABLE; batch++) {
      const isDone = (await deleteSome(container, expiry)) < ROWS_PER_BATCH;
      if (isDone || container.budget.room < CALLS_KEPT) return;
    }
  }
  return sweepSteps.add(Object.assign(step, { expiry }));
}

async function deleteSome(
  container: Container,
  { column, keepSeconds, only }: Expiry,
): Promise<number> {
  const table = column.table as SQLiteTable;
  const cutoff = container.inSeconds(-(keepSeconds?.(container.config) ?? 0));
  const { db } = container;
  const expired = await db
    .select({ time: sql`${column}`, rowid: sql`rowid` })
    .from(table)
    .where(and(only, lte(column, cutoff)))
    .orderBy(sql`${column}, rowid`)
    .limit(ROWS_PER_BATCH);
  const last = expired.at(-1);
  if (!last) return 0;
  // By ranges of the index: D1 counts a delete with a subquery as four reads for each row.
  await db.batch([
    db.delete(table).where(and(only, sql`${column} < ${last.time}`)),
    db.delete(table).where(and(only, sql`${column} = ${last.time} and rowid <= ${last.rowid}`)),
  ]);
  return expired.length;
}

/** Runs some here, so that jobs get done even with the queue down, and queues a larger backlog. */
export async function runOverdueJobs(container: Container): Promise<void> {
  const { runHere, requeued } = isOnFreePlan(container.env)
    ? FREE
    : { runHere: JOBS_RUN_HERE, requeued: JOBS_REQUEUED };
  const overdue = await container.db
    .select({ id: jobs.id })
    .from(jobs)
    .where(lte(jobs.runAt, container.now()))
    .orderBy(jobs.runAt)
    .limit(runHere + requeued);
  const ids = overdue.map((job) => job.id);
  let done = 0;
  for (const id of ids.slice(0, runHere)) {
    const release = container.budget.reserve(CALLS_PER_JOB);
    if (!release) break;
    await runJob(container, id).finally(release);
    done++;
  }
  await notifyQueue(container, ids.slice(done));
}

/** All of the steps or, on the Free plan, the few whose turn it is this minute. */
function chooseSteps(container: Container): SweepStep[] {
  const steps = container.runtime.all(sweepSteps);
  if (!isOnFreePlan(container.env)) return steps;
  const turns = Math.ceil(steps.length / FREE.steps);
  const minute = Math.floor(container.now().getTime() / 60_000);
  return steps.filter((_, at) => at % turns === minute % turns);
}

export async function sweep(container: Container): Promise<void> {
  for (const step of [...chooseSteps(container), runOverdueJobs]) {
    if (step !== runOverdueJobs && container.budget.room < container.budget.perListener) continue;
    await step(container).catch((error: unknown) => container.logError("sweep.failed", error));
  }
}
