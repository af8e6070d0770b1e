import { sendEmailJob } from "./email/email.ts";
import type { Extension } from "./extensions.ts";
import { jobHandlers } from "./outbox/job.ts";
import { mailbox, throttles } from "./schema.ts";
import { sweepExpired } from "./sweep.ts";

const MAILBOX_KEEP_SECONDS = 7 * 24 * 3600;

export const platformFeature: Extension[] = [
  jobHandlers.add(sendEmailJob),
  sweepExpired(throttles.resetsAt),
  sweepExpired(mailbox.sentAt, () => MAILBOX_KEEP_SECONDS),
];
