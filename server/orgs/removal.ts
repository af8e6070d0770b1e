// Erases an organisation, and every row that refers to it.
import { and, eq, getTableName, inArray, lte, type SQL, sql } from "drizzle-orm";
import { shrinkCascade } from "../account/cascade/cascade.ts";
import { sessions } from "../auth/schema.ts";
import { Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { isOnFreePlan } from "../platform/env.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { OrgDeletedEvent } from "./events.ts";
import { memberships, organizations } from "./schema.ts";

const ERASURES_PER_SWEEP = 10;

export const removeOrgJob = defineJob<{ orgId: string }>(
  "org.remove",
  ({ orgId }, container, jobId) => continueRemoval(container, orgId, jobId),
);

/** A step of the cleanup cron, for those that nobody restored in time. */
export async function startOverdueRemovals(container: Container): Promise<void> {
  const isDue = lte(organizations.eraseAt, container.now());
  const overdue = await container.db
    .select({ id: organizations.id })
    .from(organizations)
    .where(isDue)
    .limit(isOnFreePlan(container.env) ? 1 : ERASURES_PER_SWEEP);
  const change = new Change(container);
  for (const { id } of overdue) {
    // A restore may have come just in time. The others then wait for the next run.
    change.onlyIf(hasRow(organizations, and(eq(organizations.id, id), isDue)));
    startRemoval(container, change, id);
  }
  await change.commit();
}

/** From `change` on, nobody can restore it and its slug is free. Jobs remove its rows. */
export function startRemoval(
  container: Container,
  change: Change,
  orgId: string,
  delaySeconds = 0,
): void {
  const deletedAt = sql`coalesce(${organizations.deletedAt}, ${container.now().getTime()})`;
  const marked = { deletedAt, eraseAt: null, slug: `deleted ${orgId}` };
  change
    .add(container.db.update(organizations).set(marked).where(eq(organizations.id, orgId)))
    .enqueue(removeOrgJob, { orgId }, { delaySeconds });
}

async function continueRemoval(container: Container, orgId: string, jobId: string): Promise<void> {
  const isSmall = await shrinkCascade(
    container,
    organizations,
    orgId,
    (batch, table, isInBatch) => {
      if (table === getTableName(memberships)) switchAway(container, batch, orgId, isInBatch);
    },
  );
  const isTheOne = eq(organizations.id, orgId);
  // Of two jobs for one organisation, only one emits the event.
  const change = changeEnding(container, jobId).onlyIf(hasRow(organizations, isTheOne));
  if (isSmall) {
    switchAway(container, change, orgId, eq(memberships.orgId, orgId));
    change
      .add(container.db.delete(organizations).where(isTheOne))
      .emit(new OrgDeletedEvent({ orgId }));
  } else change.enqueue(removeOrgJob, { orgId });
  await change.commit();
}

function switchAway(container: Container, change: Change, orgId: string, isMember: SQL): void {
  const members = container.db.select({ id: memberships.userId }).from(memberships).where(isMember);
  change.add(
    container.db
      .update(sessions)
      .set({ currentOrgId: null })
      .where(and(inArray(sessions.userId, members), eq(sessions.currentOrgId, orgId))),
  );
}
