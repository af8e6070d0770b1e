import { and, desc, eq, type SQL } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { m, roleName } from "#messages/orgs/en.ts";
import { identities } from "../auth/schema.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { findMessage } from "../platform/i18n.ts";
import { inPages, isBefore, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { orgActivity } from "./schema.ts";

const actors = alias(identities, "actors");
const targets = alias(identities, "targets");

interface Details {
  /** The user to whom it was done. */
  targetId?: string;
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
    const row = { orgId, action, ...by, ...details, createdAt: this.container.now() };
    change.add(this.db.insert(orgActivity).values(row));
  }

  /** Newest first. */
  async list(orgId: string, { cursor, limit }: PageRequest): Promise<Page<ActivityItem>> {
    const rows = await this.db
      .select({ row: orgActivity, actor: actors.email, target: targets.email })
      .from(orgActivity)
      .leftJoin(actors, eq(actors.id, orgActivity.actorId))
      .leftJoin(targets, eq(targets.id, orgActivity.targetId))
      .where(and(eq(orgActivity.orgId, orgId), isBefore(orgActivity.id, cursor)))
      .orderBy(desc(orgActivity.id))
      .limit(limit + 1);
    const items = rows.map(({ row, actor, target }) => {
      const { id, action, actorId, isImpersonated, targetEmail, detail } = row;
      const values = {
        actor: actor ?? m.deletedUser(),
        target: target ?? targetEmail ?? m.deletedUser(),
        detail: detail ?? "",
        role: roleName(detail ?? ""),
      };
      const label =
        findMessage(`org-activity:${action}`, values) ??
        `${values.actor}: ${action.replace(/[._-]/g, " ")}${detail ? ` (${detail})` : ""}`;
      return { id, action, actorId, label, isImpersonated, createdAt: row.createdAt.toISOString() };
    });
    return toPage(items, limit, (item) => String(item.id));
  }

  /** What the user did, without those to whom they did it. */
  exportInPages(userId: string): AsyncIterable<unknown[]> {
    const { orgId, action, detail, createdAt, actorId } = orgActivity;
    return inPages(this.db, orgActivity, eq(actorId, userId), { orgId, action, detail, createdAt });
  }

  /** @deprecated Use `exportInPages`. */
  async export(userId: string): Promise<unknown> {
    return (await Array.fromAsync(this.exportInPages(userId))).flat();
  }
}
