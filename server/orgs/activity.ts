import { and, type Column, desc, eq, inArray, or, type SQL, sql } from "drizzle-orm";
import { m, roleName } from "#messages/orgs/en.ts";
import { identities } from "../auth/schema.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { lookUp } from "../platform/db.ts";
import { findMessage } from "../platform/i18n/language.ts";
import { inPages, isBefore, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { orgActivity } from "./schema.ts";

const FORGOTTEN_PER_BATCH = 100;

function emailOf(userId?: string | null): SQL | null {
  return userId ? lookUp(identities.email, eq(identities.id, userId)) : null;
}

/** An entry from before 0.4 lacks the email if the migration could not tell what it was. */
function nameOf(userId: string | null, email: string | null): string {
  return userId ? (email ?? m.formerMember()) : m.deletedUser();
}

interface Details {
  /** The user to whom it was done. */
  targetId?: string;
  /** Or the name of a target that is no user, such as a group. */
  targetEmail?: string | SQL;
  detail?: string | SQL;
}

export interface ActivityItem {
  id: number;
  action: string;
  /** Null once that account is erased, and for an admin of the site. */
  actorId: string | null;
  /** Who did what, as a sentence. */
  label: string;
  isImpersonated: boolean;
  createdAt: string;
}

/** An organisation's activity log. */
export class OrgActivity extends Service {
  /** Records `action` in the batch of the change that it describes. The message `org-activity:<action>` words it. */
  record(
    change: Change,
    { orgId, userId }: { orgId: string; userId: string | null },
    action: string,
    details: Details = {},
  ): void {
    const by = { actorId: userId, isImpersonated: !!this.container.impersonatorId };
    const emails = { actorEmail: emailOf(userId), targetUserEmail: emailOf(details.targetId) };
    const row = { orgId, action, ...by, ...emails, ...details, createdAt: this.container.now() };
    change.add(this.db.insert(orgActivity).values(row));
  }

  /** Newest first. */
  async list(orgId: string, { cursor, limit }: PageRequest): Promise<Page<ActivityItem>> {
    const rows = await this.db
      .select()
      .from(orgActivity)
      .where(and(eq(orgActivity.orgId, orgId), isBefore(orgActivity.id, cursor)))
      .orderBy(desc(orgActivity.id))
      .limit(limit + 1);
    const items = rows.map((row) => {
      const { id, action, actorId, isImpersonated, detail } = row;
      const values = {
        actor: nameOf(actorId, row.actorEmail),
        target: row.targetEmail ?? nameOf(row.targetId, row.targetUserEmail),
        detail: detail ?? "",
        role: roleName(detail ?? ""),
      };
      // Entries from before 0.5 lack some details, so those actions have two messages.
      const label =
        (detail === null ? undefined : findMessage(`org-activity:${action}:detailed`, values)) ??
        findMessage(`org-activity:${action}`, values) ??
        `${values.actor}: ${action.replace(/[._-]/g, " ")}${detail ? ` (${detail})` : ""}`;
      return { id, action, actorId, label, isImpersonated, createdAt: row.createdAt.toISOString() };
    });
    return toPage(items, limit, (item) => String(item.id));
  }

  /** What the user did, without those to whom they did it. */
  exportInPages(userId: string): AsyncIterable<unknown[]> {
    const { orgId, action, detail, createdAt, actorId, actorEmail: email } = orgActivity;
    return inPages(this.db, orgActivity, eq(actorId, userId), {
      orgId,
      action,
      detail,
      email,
      createdAt,
    });
  }

  /** Takes a user's id and emails out of some of the entries. Resolves to true if that is all of them. */
  async forget(change: Change, userId: string): Promise<boolean> {
    const { id, actorId, actorEmail, targetId, targetUserEmail } = orgActivity;
    const some = this.db
      .select({ id })
      .from(orgActivity)
      .where(or(eq(actorId, userId), eq(targetId, userId)))
      .limit(FORGOTTEN_PER_BATCH);
    const unlessTheirs = (who: Column, value: Column) =>
      sql`iif(${who} = ${userId}, null, ${value})`;
    const blanked = {
      actorId: unlessTheirs(actorId, actorId),
      actorEmail: unlessTheirs(actorId, actorEmail),
      targetId: unlessTheirs(targetId, targetId),
      targetUserEmail: unlessTheirs(targetId, targetUserEmail),
    };
    change.add(this.db.update(orgActivity).set(blanked).where(inArray(id, some)));
    return (await some).length < FORGOTTEN_PER_BATCH;
  }
}
