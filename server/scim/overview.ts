import { and, desc, eq, gt, gte, lt, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { OrgActivity } from "../orgs/activity.ts";
import { decideMembership } from "../orgs/admission.ts";
import { changeByMember } from "../orgs/guards.ts";
import { rolesUpTo } from "../orgs/permissions.ts";
import { countOrgChange } from "../orgs/quotas.ts";
import { memberships, type Role } from "../orgs/schema.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { type PageRequest, toPage } from "../platform/paging.ts";
import type { Owner } from "../sso/announcements.ts";
import { isRow, sizeOf } from "./listing.ts";
import { joinRoleOf, syncGroupJob } from "./roles.ts";
import { calls, groupMembers, groups, users } from "./schema.ts";

// What an owner sees of the directory, and the one thing that they change in it: a group's role.
type Search = PageRequest & { query?: string };

function isListed(
  table: typeof users | typeof groups,
  orgId: string,
  { cursor, query }: Search,
): SQL | undefined {
  const start = query?.toLowerCase() ?? "";
  // By the row's id, since a name may be too long for a cursor.
  const after = sql`(select name_key from ${table} as last where last.id = ${cursor} and last.org_id = ${orgId})`;
  return and(
    eq(table.orgId, orgId),
    // One lower bound, or SQLite could start from the earlier of the two.
    cursor ? gt(table.nameKey, after) : gte(table.nameKey, start),
    lt(table.nameKey, `${start}\u{10FFFF}`),
  );
}

export async function summariseDirectory(container: Container, orgId: string) {
  const { request, status, detail, createdAt } = calls;
  const [[sizes], lastCalls] = await container.db.batch([
    container.db
      .select({ userCount: sizeOf(users, orgId), groupCount: sizeOf(groups, orgId) })
      .from(sql`(select 1)`),
    container.db
      .select({ request, status, detail, createdAt })
      .from(calls)
      .where(eq(calls.orgId, orgId))
      .orderBy(desc(createdAt), desc(calls.number)),
  ]);
  return {
    ...sizes!,
    calls: lastCalls.map((it) => ({ ...it, createdAt: it.createdAt.toISOString() })),
  };
}

export async function listPeople(container: Container, orgId: string, search: Search) {
  const rows = await container.db
    .select()
    .from(users)
    .where(isListed(users, orgId, search))
    .orderBy(users.nameKey)
    .limit(search.limit + 1);
  const items = rows.map(({ id, attributes, email, isActive, userId, loggedInAt }) => ({
    id,
    userName: String(attributes.userName),
    email,
    isActive,
    userId,
    loggedInAt: loggedInAt?.toISOString() ?? null,
  }));
  return toPage(items, search.limit, (it) => it.id);
}

export async function listMappedGroups(container: Container, orgId: string, search: Search) {
  const { id, displayName, role } = groups;
  const rows = await container.db
    .select({ id, displayName, role })
    .from(groups)
    .where(isListed(groups, orgId, search))
    .orderBy(groups.nameKey)
    .limit(search.limit + 1);
  return toPage(rows, search.limit, (it) => it.id);
}

/** How many members would lose some of their rights, if the group gave `role`. */
export async function previewMapping(
  { db }: Container,
  orgId: string,
  groupId: string,
  role: Role | null,
) {
  const isTheOne = isRow(groups, orgId, groupId);
  const otherRoles = sql`select json_group_array(distinct ${groups.role}) from ${users} as own
    cross join ${groupMembers} as other on other.member_id = own.id cross join ${groups} on ${groups.id} = other.group_id
    where own.user_id = ${users.userId} and own.org_id = ${orgId} and own.is_active and other.group_id <> ${groupId}`;
  const [group, kinds] = await Promise.all([
    db
      .select({ role: groups.role, displayName: groups.displayName, baseRole: joinRoleOf(orgId) })
      .from(groups)
      .where(isTheOne)
      .get(),
    db.all<{ was: Role; others: string; count: number }>(
      sql`select ${memberships.role} as was, (${otherRoles}) as others, count(distinct ${users.userId}) as count
      from ${groupMembers} cross join ${users} on ${users.id} = ${groupMembers.memberId} cross join ${memberships}
      where ${groupMembers.groupId} = ${groupId} and ${users.isActive} and ${memberships.orgId} = ${orgId} and ${memberships.userId} = ${users.userId}
      group by was, others`,
    ),
  ]);
  if (!group) throw missing(m.noSuchGroup());
  const { baseRole } = group;
  let demoted = 0;
  for (const { was, others, count } of role === group.role ? [] : kinds) {
    const groupRoles = [role, ...(JSON.parse(others) as string[])];
    const after = decideMembership({ role: was, listing: { groupRoles, baseRole } }).role ?? was;
    if (!rolesUpTo(after).includes(was)) demoted += count;
  }
  return { displayName: group.displayName, demoted };
}

export async function mapGroup(
  container: Container,
  owner: Owner,
  groupId: string,
  role: Role | null,
): Promise<void> {
  const { orgId, userId } = owner;
  const syncId = crypto.randomUUID();
  const isTheOne = isRow(groups, orgId, groupId);
  const change = changeByMember(container, owner)
    .require(hasRow(groups, isTheOne), () => missing(m.noSuchGroup()))
    .onlyIf(hasRow(groups, and(isTheOne, sql`${groups.role} is not ${role}`)));
  // Before the write, since the job needs the role that the group gave until now.
  const sync = sql`select json_set(${JSON.stringify({ orgId, groupId, syncId })}, '$.was', ${groups.role}) as payload
    from ${groups} where ${isTheOne}`;
  enqueueFromQuery(container, change, syncGroupJob, sync, 0);
  change.add(container.db.update(groups).set({ role, syncId }).where(isTheOne));
  countOrgChange(container, change, userId);
  container
    .get(OrgActivity)
    .record(change, owner, role ? "scim.group-role-set" : "scim.group-role-removed", {
      targetEmail: lookUp(groups.displayName, isTheOne),
      detail: role ?? undefined,
    });
  await change.commit();
}
