import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { eraseOverdueAccounts } from "./deletion.ts";
import { listEarlierEmails } from "./earlier-emails.ts";
import { eraseJob } from "./erasure.ts";
import { earlierEmails } from "./schema.ts";

export const accountFeature: Extension[] = [
  jobHandlers.add(eraseJob),
  sweepSteps.add((container) => eraseOverdueAccounts(container)),
  sweepExpired(earlierEmails.leftAt, (config) => config.audit.retentionDays * 24 * 3600),
  exporters.add(["earlierEmails", ({ id }, container) => listEarlierEmails(container, id)]),
];
