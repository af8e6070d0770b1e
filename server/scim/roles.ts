// Gives members the roles that their groups are mapped to. Jobs do it, since a group may be very large.
import { and, eq, ne, sql, type SQL } from "drizzle-orm";
import { OrgActivity } from "../orgs/activity.ts";
import { isBeingDeleted, isMembership } from "../orgs/guards.ts";
import { ALL_ROLES } from "../orgs/permissions.ts";
import { setMembershipRole } from "../orgs/roster.ts";
import { memberships, type Role } from "../orgs/schema.ts";
import { Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { connections } from "../sso/schema.ts";
import { isAmong, listSomeMembers, MEMBERS_PER_BATCH } from "./group-members.ts";
import { groupMembers, groups, users } from "./schema.ts";

const CHANGES_PER_JOB = 10;
const DELETED_RETRY_SECONDS = 15 * 60;
const STALE = new Error("Their role or their groups changed meanwhile.");

/** The roles of the groups in the matching rows of `scim_group_members`. */
export function rolesThrough(where: SQL | undefined): SQL<string[]> {
  const roles = sql`select json_group_array(distinct ${groups.role}) from ${groupMembers}
    cross join ${groups} on ${groups.id} = ${groupMembers.groupId} where ${where} and ${groups.role} is not null`;
  return sql`(${roles})`.mapWith(JSON.parse);
}

export const MAPPABLE_ROLES = ALL_ROLES.filter((it) => it !== "OWNER");

export const highestRole = (roles: string[]): Role | undefined =>
  MAPPABLE_ROLES.find((it) => roles.includes(it));

/** `ids` are the directory's. The first few change before the answer is sent. */
export function syncRolesSoon(change: Change, orgId: string, ids: string[]): void {
  if (ids.length > 0) change.enqueue(syncRolesJob, { orgId, ids }, { runNow: true });
}

async function findOutdated({ db }: Container, orgId: string, ids: string[]) {
  const ownRows = sql`select own.id from ${users} as own where own.user_id = ${memberships.userId} and own.org_id = ${orgId} and own.is_active`;
  const roles = rolesThrough(sql`${groupMembers.memberId} in (${ownRows})`);
  const joinRole = lookUp(connections.joinRole, eq(connections.orgId, orgId));
  const rows = await db
    .select({ id: users.id, userId: memberships.userId, was: memberships.role, roles, joinRole })
    .from(users)
    .crossJoin(memberships)
    .where(
      and(isAmong(users.id, ids), isMembership(orgId, users.userId), ne(memberships.role, "OWNER")),
    );
  return rows
    .map((row) => ({
      ...row,
      role: highestRole(row.roles) ?? row.joinRole ?? "MEMBER",
      isCurrent: hasRow(
        memberships,
        and(
          isMembership(orgId, row.userId),
          eq(memberships.role, row.was),
          eq(roles, JSON.stringify(row.roles)),
        ),
      ),
    }))
    .filter((it) => it.role !== it.was);
}

export const syncRolesJob: Job<{ orgId: string; ids: string[] }> = defineJob(
  "scim.sync-roles",
  async ({ orgId, ids }, container, jobId) => {
    const outdated = await findOutdated(container, orgId, ids);
    const record = (change: Change, action: string, targetId: string, detail: string) =>
      container
        .get(OrgActivity)
        .record(change, { orgId, userId: null }, action, { targetId, detail });
    const rest = outdated.slice(CHANGES_PER_JOB).map((it) => it.id);
    const last = changeEnding(container, jobId);
    // A deleted organisation has no members to change, but it may be restored.
    const ifDeleted = sql`select ${JSON.stringify({ orgId, ids })} as payload where ${isBeingDeleted(orgId)}`;
    enqueueFromQuery(container, last, syncRolesJob, ifDeleted, DELETED_RETRY_SECONDS);
    for (const { id, userId, role, isCurrent } of outdated.slice(0, CHANGES_PER_JOB))
      try {
        const change = new Change(container).require(isCurrent, () => STALE);
        await setMembershipRole(container, change, { orgId, userId, role });
        record(change, "scim.role-changed", userId, role);
        await change.commit();
      } catch (error) {
        if (error === STALE) rest.push(id);
        // A seat limit, or another rule of the app's.
        else if (error instanceof AppError)
          record(last, "scim.role-rejected", userId, error.message);
        else throw error;
      }
    await (rest.length > 0 ? last.enqueue(syncRolesJob, { orgId, ids: rest }) : last).commit();
  },
);

/** Goes through a group whose mapping has changed. */
export const syncGroupJob: Job<{ orgId: string; groupId: string; syncId: string; after?: string }> =
  defineJob("scim.sync-group", async ({ after, ...sync }, container, jobId) => {
    const ids = await listSomeMembers(container, sync.groupId, after);
    const change = changeEnding(container, jobId);
    syncRolesSoon(change, sync.orgId, ids);
    const isThisSync = and(eq(groups.id, sync.groupId), eq(groups.syncId, sync.syncId));
    if (ids.length === MEMBERS_PER_BATCH)
      change.enqueue(syncGroupJob, { ...sync, after: ids.at(-1) });
    else change.add(container.db.update(groups).set({ syncId: null }).where(isThisSync));
    await change.commit();
  });
