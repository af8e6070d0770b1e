// Registers the jobs, data exporters and cleanup steps of server/auth.
import type { Config } from "../platform/config.ts";
import { recipientLocales } from "../platform/email/email.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { findRecipientLocales } from "./recovery/language.ts";
import {
  auditLog,
  emailTokens,
  refreshTokens,
  sessions,
  undoLinks,
  undoLog,
  unsettledEmails,
} from "./schema.ts";
import { SessionService } from "./session-service.ts";
import { evictSessionsJob } from "./sessions/cache.ts";
import { exporters, exportRows, notExported } from "./user-data.ts";

const undoSeconds = (config: Config) => config.auth.undoDays * 24 * 3600;

export const authFeature: Extension[] = [
  recipientLocales.add(findRecipientLocales),
  jobHandlers.add(evictSessionsJob),
  exporters.add(["sessions", ({ id }, container) => container.get(SessionService).list(id)]),
  exportRows(auditLog, { as: "activity", by: "userId" }),
  // They hold the state of a recovery. The activity has what happened.
  notExported(undoLog, undoLinks, unsettledEmails),
  sweepExpired(refreshTokens.expiresAt),
  sweepExpired(sessions.expiresAt),
  sweepExpired(emailTokens.expiresAt),
  sweepExpired(undoLinks.sentAt, undoSeconds),
  sweepExpired(undoLog.keptFrom, undoSeconds),
  sweepExpired(auditLog.createdAt, (config) => config.audit.retentionDays * 24 * 3600),
];
