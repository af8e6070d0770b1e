// The audit log, which users see as their account's activity.
import { and, desc, eq, getTableColumns, sql, type SQL } from "drizzle-orm";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { findMessage } from "../platform/i18n/language.ts";
import { isBefore, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { auditLog } from "./schema.ts";

export interface AuditEntry {
  id: number;
  /** Who did it, if that was someone else: their id, or "erased" once their account is. */
  actorId: string | null;
  action: string;
  /** The action and its detail in words, where a catalogue has them. */
  label?: string;
  detailLabel?: string;
  detail: string | null;
  ipAddress: string | null;
  userAgent: string | null;
  createdAt: string;
}

function labelDetail(action: string, detail: string): string {
  // The detail is a procedure or a route. One that no catalogue names reads as "books: add note".
  if (action.startsWith("impersonation."))
    return (
      findMessage(`area:${detail}`) ??
      findMessage(`area:${detail.split(".")[0]}`) ??
      detail.replace(/\./g, ": ").replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
    );
  const label = (word: string) => findMessage(`${action.replace(".failed", "")}:${word}`) ?? word;
  return detail.replace(/[\w-]+$/, label);
}

export class AuditLog extends Service {
  /** Whether this request has recorded an act of an impersonator. */
  hasImpersonatedAct = false;

  /** Records `action` in the user's history, in the same batch as the change that it describes. */
  record(change: Change, userId: string | null, action: string, detail?: string | SQL): void {
    change.add(this.db.insert(auditLog).values(this.#entry(userId, action, detail)));
  }

  /** Like `record`, if `condition` is true at this point in the batch. */
  recordIf(change: Change, condition: SQL, userId: string, action: string): void {
    const entry: Record<string, unknown> = this.#entry(userId, action);
    const values = Object.entries(getTableColumns(auditLog)).map(([name, column]) =>
      sql.param(entry[name] ?? null, column),
    );
    change.add(
      this.db.insert(auditLog).select(sql`select ${sql.join(values, sql`, `)} where ${condition}`),
    );
  }

  /** In a change of its own, since the one that it was part of never commits. */
  async recordFailedLogin(userId: string | null, method: string): Promise<void> {
    const change = new Change(this.container);
    this.record(change, userId, "login.failed", method);
    await change.commit();
  }

  /** Commits by itself, so that a rejected action is recorded too. Gives the entry's id. */
  async recordImpersonated(actorId: string, userId: string, detail: string): Promise<number> {
    const row = { userId, actorId, detail, isByOther: true, createdAt: this.container.now() };
    const change = new Change(this.container);
    const made = change.read(
      this.db
        .insert(auditLog)
        .values({ ...row, action: "impersonation.acted" })
        .returning({ id: auditLog.id }),
    );
    await change.commit();
    this.hasImpersonatedAct = true;
    return made()[0]!.id;
  }

  /** Says of such an entry that its action was rejected. */
  async markRejected(id: number): Promise<void> {
    await this.db
      .update(auditLog)
      .set({ action: "impersonation.rejected" })
      .where(eq(auditLog.id, id));
  }

  /** Records what `actorId` did to another user, who is not shown the actor's IP address or device. */
  recordBy(
    change: Change,
    actorId: string,
    entry: { userId: string; action: string; detail?: string },
  ): void {
    const row = { ...entry, actorId, isByOther: true, createdAt: this.container.now() };
    change.add(this.db.insert(auditLog).values(row));
  }

  /** Newest first. */
  async list(userId: string, { cursor, limit }: PageRequest): Promise<Page<AuditEntry>> {
    const rows = await this.db
      .select()
      .from(auditLog)
      .where(and(eq(auditLog.userId, userId), isBefore(auditLog.id, cursor)))
      .orderBy(desc(auditLog.id))
      .limit(limit + 1);
    const entries = rows.map(({ userId: _userId, createdAt, isByOther, ...entry }) => ({
      ...entry,
      actorId: entry.actorId ?? (isByOther ? "erased" : null),
      label:
        findMessage(`activity:${entry.action}:${entry.detail}`) ??
        findMessage(`activity:${entry.action}`),
      detailLabel: entry.detail === null ? undefined : labelDetail(entry.action, entry.detail),
      createdAt: createdAt.toISOString(),
    }));
    return toPage(entries, limit, (entry) => String(entry.id));
  }

  #entry(userId: string | null, action: string, detail?: string | SQL) {
    const { client, impersonatorId: actorId } = this.container;
    const by = actorId ? { actorId, isByOther: true } : client;
    return { userId, action, detail, ...by, createdAt: this.container.now() };
  }
}
