import { and, eq, gt, isNull, sql } from "drizzle-orm";
import { m } from "#messages/admin/en.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import type { Caller } from "../auth/sessions/caller.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { alarmColumns, type JobAlarm } from "../platform/outbox/alarm.ts";
import { notifyQueueLater } from "../platform/outbox/outbox.ts";
import { type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { jobs } from "../platform/schema.ts";

export interface FailedJob {
  id: string;
  name: string;
  attempts: number;
  lastError: string | null;
  createdAt: string;
}

/** Oldest first. The payload is left out: it may hold a live link. */
export async function listFailedJobs(
  container: Container,
  { cursor, limit }: PageRequest,
): Promise<Page<FailedJob>> {
  const { id, name, attempts, lastError, createdAt } = jobs;
  const position = sql<number>`rowid`;
  const rows = await container.db
    .select({ id, name, attempts, lastError, createdAt, position })
    .from(jobs)
    .where(and(isNull(jobs.runAt), gt(position, Number(cursor) || 0)))
    .orderBy(position)
    .limit(limit + 1);
  return toPage(
    rows.map((job) => ({ ...job, createdAt: job.createdAt.toISOString() })),
    limit,
    (job) => String(job.position),
  );
}

export async function checkJobAlarm(container: Container): Promise<JobAlarm> {
  const [alarm] = await container.db.select(alarmColumns).from(sql`(select 1)`);
  return alarm ?? { hasFailedJobs: false, isMailFailing: false };
}

export async function retryJob(container: Container, admin: Caller, jobId: string): Promise<void> {
  const hasFailed = and(eq(jobs.id, jobId), isNull(jobs.runAt));
  const change = changeBy(container, admin)
    .require(hasRow(jobs, hasFailed), () => missing(m.noSuchJob()))
    .add(container.db.update(jobs).set({ attempts: 0, runAt: container.now() }).where(hasFailed))
    .afterCommit(() => notifyQueueLater(container, jobId));
  container.get(AuditLog).record(change, admin.userId, "admin.retried-job", jobId);
  await change.commit();
}
