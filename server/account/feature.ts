import { credentials } from "../auth/credentials.ts";
import { exporters } from "../auth/user-data.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { eraseOverdueAccounts } from "./deletion.ts";
import { listEarlierEmails } from "./earlier-emails.ts";
import { pendingEmailChange } from "./email-change.ts";
import { eraseJob } from "./erasure.ts";
import { accountRouter } from "./router.ts";
import { earlierEmails } from "./schema.ts";

const extensions: Extension[] = [
  jobHandlers.add(eraseJob),
  credentials.add(pendingEmailChange),
  sweepSteps.add((container) => eraseOverdueAccounts(container)),
  sweepExpired(earlierEmails.leftAt, (config) => config.audit.retentionDays * 24 * 3600),
  exporters.add(["earlierEmails", ({ id }, container) => listEarlierEmails(container, id)]),
];

export const accountFeature = defineFeature({
  routers: { account: accountRouter },
  extensions,
});
