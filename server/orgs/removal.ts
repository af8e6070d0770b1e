import { and, eq, getTableName, inArray, type SQL } from "drizzle-orm";
import { sessions } from "../auth/schema.ts";
import { Cascade } from "../platform/cascade.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { OrgDeletedEvent } from "./events.ts";
import { memberships, organizations } from "./schema.ts";

export const removeOrgJob = defineJob<{ orgId: string }>(
  "org.remove",
  ({ orgId }, container, jobId) => container.get(OrgRemoval).continue(orgId, jobId),
);

/** Deletes an organisation, and every row that refers to it. */
export class OrgRemoval extends Service {
  /** A small one goes with `change`. A larger one is marked as deleted, and jobs remove its rows. */
  async start(change: Change, orgId: string, maxRows?: number): Promise<void> {
    if (await this.container.get(Cascade).isSmall(organizations, orgId, maxRows))
      return this.removeAtOnce(change, orgId);
    const marked = { deletedAt: this.container.now(), slug: `deleted ${orgId}` };
    change
      .add(this.db.update(organizations).set(marked).where(eq(organizations.id, orgId)))
      .enqueue(removeOrgJob, { orgId });
  }

  async continue(orgId: string, jobId: string): Promise<void> {
    const isSmall = await this.container
      .get(Cascade)
      .shrink(organizations, orgId, (batch, table, isInBatch) => {
        if (table === getTableName(memberships)) this.#switchAway(batch, orgId, isInBatch);
      });
    const change = changeEnding(this.container, jobId);
    if (isSmall) this.removeAtOnce(change, orgId);
    else change.enqueue(removeOrgJob, { orgId });
    await change.commit();
  }

  removeAtOnce(change: Change, orgId: string): void {
    this.#switchAway(change, orgId, eq(memberships.orgId, orgId));
    change
      .add(this.db.delete(organizations).where(eq(organizations.id, orgId)))
      .emit(new OrgDeletedEvent({ orgId }));
  }

  #switchAway(change: Change, orgId: string, isMember: SQL): void {
    const members = this.db.select({ id: memberships.userId }).from(memberships).where(isMember);
    change.add(
      this.db
        .update(sessions)
        .set({ currentOrgId: null })
        .where(and(inArray(sessions.userId, members), eq(sessions.currentOrgId, orgId))),
    );
  }
}
