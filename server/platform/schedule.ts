// Declares a job that runs on a cron pattern.
import { Cron } from "croner";
import type { Extension } from "./extensions.ts";
import { type Job, jobHandlers } from "./outbox/job.ts";
import type { ScheduledJob } from "./outbox/scheduled-jobs.ts";

/** Runs `job` at the times of a cron pattern. After an outage it runs once for all that it missed. */
export function schedule(cron: string, job: Job<{ dueAt: Date }>, timeZone = "UTC"): Extension {
  const nextAfter = (time: Date) => new Cron(cron, { timezone: timeZone }).nextRun(time);
  const scheduled: ScheduledJob = { ...job, rule: `${cron} ${timeZone}`, nextAfter };
  try {
    nextAfter(new Date(0));
  } catch (cause) {
    throw new Error(`The schedule of ${job.name}, "${scheduled.rule}", is not valid.`, { cause });
  }
  return jobHandlers.add(scheduled);
}
