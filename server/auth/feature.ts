import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { auditLog, emailTokens, refreshTokens, sessions } from "./schema.ts";
import { evictSessionsJob } from "./session-cache.ts";

export const authFeature: Extension[] = [
  jobHandlers.add(evictSessionsJob),
  sweepExpired(refreshTokens.expiresAt),
  sweepExpired(sessions.expiresAt),
  sweepExpired(emailTokens.expiresAt),
  sweepExpired(auditLog.createdAt, (config) => config.audit.retentionDays * 24 * 3600),
];
