import { setTimeout } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { fromApp } from "../lib/app.ts";
import type { Batch } from "../lib/database.ts";
import { type Needs, NEW_JOB, requireSchema } from "../lib/schema-check.ts";
import { check, ensure } from "./check.ts";

const { alarmColumns } = await fromApp("alarm", "alarmColumns");

export const CRON_IS_BEHIND =
  "It is not running, or is behind. A new cron trigger can take 15 minutes to start.";

export const TEST_JOB_NEEDS: Needs = { jobs: { ...NEW_JOB, uses: "last_error" } };

/** Stores a job that the queue is not told of, so that only the cleanup cron can find it. */
export async function leaveJob(batch: Batch, id: string, name: string, payload: object) {
  await requireSchema(batch, TEST_JOB_NEEDS);
  // Due long ago, so that it goes ahead of a backlog, such as an import's.
  await batch(sql`insert into jobs (id, name, payload, attempts, run_at, created_at)
    values (${id}, ${name}, ${JSON.stringify(payload)}, 0, 1, ${Date.now()})`);
}

/** The first result of `find` that is not undefined, or undefined after `seconds`. */
export async function waitFor<T>(seconds: number, find: () => Promise<T | undefined>) {
  for (const end = Date.now() + seconds * 1000; ; await setTimeout(2000)) {
    const found = await find();
    if (found !== undefined || Date.now() >= end) return found;
  }
}

/** `flags` are those that make a command reach the same database. */
export async function checkAlarm(batch: Batch, level: "required" | "advice", flags: string) {
  const { hasFailedJobs, isMailFailing } = alarmColumns;
  const [alarm] = await batch<Record<keyof typeof alarmColumns, number>>(
    sql`select ${hasFailedJobs} as hasFailedJobs, ${isMailFailing} as isMailFailing`,
  );
  await check("Failed jobs", level, () =>
    ensure(!alarm?.hasFailedJobs, `Some jobs have failed. \`npm run jobs --${flags}\` lists them.`),
  );
  await check("Waiting emails", level, () =>
    ensure(
      !alarm?.isMailFailing,
      `Mail keeps failing. \`npm run doctor --${flags} --mail you@example.com\` shows why.`,
    ),
  );
}
