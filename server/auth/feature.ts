// Registers the jobs, data exporters and cleanup steps of server/auth.
import { and, eq, isNull, or } from "drizzle-orm";
import type { Config } from "../platform/config.ts";
import { recipientLocales } from "../platform/email/email.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { inPages } from "../platform/paging.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { earlierLanguages } from "./recovery/undo-log.ts";
import {
  auditLog,
  emailTokens,
  identities,
  refreshTokens,
  sessions,
  undoLinks,
  undoLog,
} from "./schema.ts";
import { SessionService } from "./session-service.ts";
import { evictSessionsJob } from "./sessions/cache.ts";
import { exporters, updateAtErasure } from "./user-data.ts";

const undoSeconds = (config: Config) => config.auth.undoDays * 24 * 3600;

export const authFeature: Extension[] = [
  recipientLocales.add(async ({ email, userId = "" }, container) => {
    // An email that an account is moving to, or has left, has no account of its own.
    const rows = await container.db
      .select()
      .from(identities)
      .where(or(eq(identities.email, email), eq(identities.id, userId)));
    const account = rows.find((row) => row.email === email) ?? rows[0];
    if (!account) return undefined;
    const earlier = await earlierLanguages(container, account.id);
    // Never the language of the request, which may be an intruder's or an admin's.
    const saved = account.locale ?? container.config.i18n.locales[0] ?? "en";
    return [saved, ...earlier.map((it) => it.locale)];
  }),
  jobHandlers.add(evictSessionsJob),
  exporters.add(["sessions", ({ id }, container) => container.get(SessionService).list(id)]),
  exporters.add(["activity", ({ id }, { db }) => inPages(db, auditLog, eq(auditLog.userId, id))]),
  // For rows from 0.2, which only their `actorId` marks.
  updateAtErasure(auditLog, { isByOther: true }, ({ id }) =>
    and(eq(auditLog.actorId, id), isNull(auditLog.isByOther)),
  ),
  sweepExpired(refreshTokens.expiresAt),
  sweepExpired(sessions.expiresAt),
  sweepExpired(emailTokens.expiresAt),
  sweepExpired(undoLinks.sentAt, undoSeconds),
  sweepExpired(undoLog.keptFrom, undoSeconds),
  sweepExpired(auditLog.createdAt, (config) => config.audit.retentionDays * 24 * 3600),
];
