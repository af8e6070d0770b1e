// Works out which scheduled jobs are due, and queues them.
import { and, eq, inArray, sql } from "drizzle-orm";
import { Change } from "../change.ts";
import type { Container } from "../container.ts";
import { hasRow } from "../db.ts";
import { schedules } from "../schema.ts";
import { type Job, jobHandlers } from "./job.ts";

export interface ScheduledJob extends Job<{ dueAt: Date }> {
  rule: string;
  nextAfter(time: Date): Date | null;
}

async function advance(
  container: Container,
  job: ScheduledJob,
  row: typeof schedules.$inferSelect | undefined,
): Promise<void> {
  const { name, rule } = job;
  if (row?.rule === rule && row.dueAt > container.now()) return;
  const dueAt = job.nextAfter(container.now());
  if (!dueAt) throw new Error(`"${rule}" names no time to come.`);

  const change = new Change(container);
  if (row?.rule === rule) {
    const isStillDue = and(eq(schedules.name, name), eq(schedules.dueAt, row.dueAt));
    change
      .require(hasRow(schedules, isStillDue), () => new Error("Another sweep has started it."))
      .enqueue(job, { dueAt: row.dueAt });
  }
  const save = container.db.insert(schedules).values({ name, rule, dueAt });
  await change
    .add(save.onConflictDoUpdate({ target: schedules.name, set: { rule, dueAt } }))
    .commit();
}

/** A step of the cleanup cron, so that a schedule needs no trigger of its own and runs locally too. */
export async function enqueueScheduled(container: Container): Promise<void> {
  const jobs = container.runtime
    .all(jobHandlers)
    .filter((job) => "nextAfter" in job) as ScheduledJob[];
  if (jobs.length === 0) return;
  const names = jobs.map((job) => job.name);
  const isListed = inArray(
    schedules.name,
    sql`(select value from json_each(${JSON.stringify(names)}))`,
  );
  const rows = await container.db.select().from(schedules).where(isListed);
  for (const job of jobs) {
    // The rest are still due at the next run.
    if (container.budget.room === 0) return;
    await advance(
      container,
      job,
      rows.find((row) => row.name === job.name),
    ).catch((error: unknown) => container.logError("schedule.failed", error, { job: job.name }));
  }
}
