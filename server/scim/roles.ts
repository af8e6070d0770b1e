// Gives members the roles that their groups are mapped to. Jobs do it, since a group may be very large.
import { and, eq, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { OrgActivity } from "../orgs/activity.ts";
import { decideMembership, type Facts, factsOf } from "../orgs/admission.ts";
import { Overtaken, requireUnchanged } from "../orgs/checked-reads.ts";
import { isBeingDeleted, isMembership } from "../orgs/guards.ts";
import { setMembershipRole } from "../orgs/roster.ts";
import { memberships, type Role } from "../orgs/schema.ts";
import { Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { lookUp } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { connections } from "../sso/schema.ts";
import { inBatches, isAmong, listSomeMembers, MEMBERS_PER_BATCH } from "./group-members.ts";
import { areRowsOf } from "./matching.ts";
import { groupMembers, groups, users } from "./schema.ts";
import { usesScim } from "./tokens.ts";

const CHANGES_PER_JOB = 10;
const DELETED_RETRY_SECONDS = 15 * 60;

export const joinRoleOf = (orgId: string): SQL<Role> =>
  sql`coalesce(${lookUp(connections.joinRole, eq(connections.orgId, orgId))}, 'MEMBER')`;

/**
 * For people whose groups have not changed, so a role that a person chose stays. `ids` are the directory's.
 * The first few change before the answer is sent.
 */
export function repairRolesSoon(change: Change, orgId: string, ids: string[]): void {
  for (const [at, some] of inBatches(ids).entries())
    change.enqueue(syncRolesJob, { orgId, ids: some, rest: [] }, { runNow: at === 0 });
}

const isInMappedGroup = sql`exists (select 1 from ${groupMembers} cross join ${groups}
  where ${groupMembers.memberId} = ${users.id} and ${groups.id} = ${groupMembers.groupId} and ${isNotNull(groups.role)})`;

/** For a member who is getting a role. From now on it follows their groups, if one of those gives any. */
export function noteRole({ db }: Container, change: Change, orgId: string, userId: string): void {
  const baseRole = sql`iif(${isInMappedGroup} and ${usesScim(orgId)}, ${joinRoleOf(orgId)}, null)`;
  change.add(db.update(users).set({ baseRole }).where(areRowsOf({ orgId, userId })));
}

async function findOutdated(container: Container, orgId: string, ids: string[]) {
  const listed = alias(users, "listed");
  const facts = factsOf(container, { orgId, userId: listed.userId });
  const rows = await container.db.all<{ id: string; userId: string; read: string }>(
    sql`select id, user_id as userId, ${facts} as read from ${users} as listed
      where ${isAmong(listed.id, ids)} and +listed.org_id = ${orgId} and +user_id is not null`,
  );
  return rows.flatMap((row) => {
    const was = JSON.parse(row.read) as Facts;
    const { role } = decideMembership(was);
    return was.role && role && role !== was.role ? { ...row, role } : [];
  });
}

/**
 * `rest` are those who wait for later jobs, which read only their own few. A job without it is the first,
 * for people whom a mapped group has gained or lost.
 */
export const syncRolesJob: Job<{ orgId: string; ids: string[]; rest?: string[] }> = defineJob(
  "scim.sync-roles",
  async ({ orgId, ids, rest }, container, jobId) => {
    const baseRole = joinRoleOf(orgId);
    if (!rest) await container.db.update(users).set({ baseRole }).where(isAmong(users.id, ids));
    const outdated = await findOutdated(container, orgId, ids);
    const record = (change: Change, action: string, targetId: string, detail: string) =>
      container
        .get(OrgActivity)
        .record(change, { orgId, userId: null }, action, { targetId, detail });
    const waiting = [...outdated.slice(CHANGES_PER_JOB).map((it) => it.id), ...(rest ?? [])];
    const last = changeEnding(container, jobId);
    // A deleted organisation has no members to change, but it may be restored.
    const ifDeleted = sql`select ${JSON.stringify({ orgId, ids, rest: [] })} as payload where ${isBeingDeleted(orgId)}`;
    enqueueFromQuery(container, last, syncRolesJob, ifDeleted, DELETED_RETRY_SECONDS);
    for (const { id, userId, role, read } of outdated.slice(0, CHANGES_PER_JOB))
      try {
        const change = new Change(container);
        requireUnchanged(change, factsOf(container, { orgId, userId }), read);
        await setMembershipRole(container, change, { orgId, userId, role });
        // No person chose this role, so it goes on following their groups.
        change.add(
          container.db
            .update(users)
            .set({ baseRole })
            .where(and(eq(users.id, id), isNull(users.baseRole))),
        );
        record(change, "scim.role-changed", userId, role);
        await change.commit();
      } catch (error) {
        if (error instanceof Overtaken) waiting.push(id);
        // A seat limit, or another rule of the app's.
        else if (error instanceof AppError)
          record(last, "scim.role-rejected", userId, error.message);
        else throw error;
      }
    const next = { orgId, ids: waiting.splice(0, CHANGES_PER_JOB), rest: waiting };
    await (next.ids.length > 0 ? last.enqueue(syncRolesJob, next) : last).commit();
  },
);

/** Goes through a group whose mapping has changed. `was` is the role that it gave before. */
export const syncGroupJob: Job<{
  orgId: string;
  groupId: string;
  syncId: string;
  was?: Role | null;
  after?: string;
}> = defineJob("scim.sync-group", async ({ after, ...sync }, container, jobId) => {
  const ids = await listSomeMembers(container, sync.groupId, after);
  const change = changeEnding(container, jobId);
  const role = lookUp(memberships.role, isMembership(sync.orgId, users.userId));
  // Anyone else has a role that a person chose, perhaps since the mapping changed.
  const follows = sync.was === undefined ? undefined : or(isInMappedGroup, eq(role, sync.was));
  change.add(
    container.db
      .update(users)
      .set({ baseRole: joinRoleOf(sync.orgId) })
      .where(and(isAmong(users.id, ids), follows)),
  );
  repairRolesSoon(change, sync.orgId, ids);
  const isThisSync = and(eq(groups.id, sync.groupId), eq(groups.syncId, sync.syncId));
  if (ids.length === MEMBERS_PER_BATCH)
    change.enqueue(syncGroupJob, { ...sync, after: ids.at(-1) });
  else change.add(container.db.update(groups).set({ syncId: null }).where(isThisSync));
  await change.commit();
});
