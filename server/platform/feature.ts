// Registers the jobs and cleanup steps of server/platform.
import { and, eq, isNull } from "drizzle-orm";
import { sendEmailJob } from "./email/email.ts";
import type { Extension } from "./extensions.ts";
import { jobHandlers } from "./outbox/job.ts";
import { relayEventJob } from "./outbox/relay.ts";
import { enqueueScheduled } from "./outbox/scheduled-jobs.ts";
import { jobs, mailbox, throttles } from "./schema.ts";
import { sweepExpired, sweepSteps } from "./sweep.ts";

const MAILBOX_KEEP_SECONDS = 7 * 24 * 3600;
/** By then its links have expired. Any other job that has failed is kept until it is retried. */
const FAILED_EMAIL_KEEP_SECONDS = 30 * 24 * 3600;

export const platformFeature: Extension[] = [
  jobHandlers.add(sendEmailJob),
  jobHandlers.add(relayEventJob),
  sweepSteps.add(enqueueScheduled),
  sweepExpired(throttles.resetsAt),
  sweepExpired(mailbox.sentAt, () => MAILBOX_KEEP_SECONDS),
  sweepExpired(
    jobs.failedAt,
    () => FAILED_EMAIL_KEEP_SECONDS,
    and(isNull(jobs.runAt), eq(jobs.name, sendEmailJob.name)),
  ),
];
