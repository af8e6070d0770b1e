import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { AccountDeletion } from "./deletion.ts";
import { EarlierEmails } from "./earlier-emails.ts";
import { eraseJob } from "./erasure.ts";
import { earlierEmails } from "./schema.ts";

export const accountFeature: Extension[] = [
  jobHandlers.add(eraseJob),
  sweepSteps.add((container) => container.get(AccountDeletion).eraseOverdue()),
  sweepExpired(earlierEmails.leftAt, (config) => config.audit.retentionDays * 24 * 3600),
  exporters.add(["earlierEmails", ({ id }, container) => container.get(EarlierEmails).list(id)]),
];
