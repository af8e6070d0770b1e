// Shows groups with their members.
import { eq, sql } from "drizzle-orm";
import type { Container } from "../platform/container.ts";
import { badFilter } from "./filter.ts";
import { isAmong, listAllMembers } from "./group-members.ts";
import { type ListQuery, nameKeyOf, readPage } from "./listing.ts";
import { GROUP_SCHEMA, metaOf } from "./protocol.ts";
import type { Wants } from "./resources.ts";
import { type DirectoryGroup, groupMembers, groups } from "./schema.ts";

const MEMBERS_PER_READ = 50_000;

type Member = typeof groupMembers.$inferSelect;

export async function listGroups(container: Container, query: ListQuery, wants: Wants) {
  const ofMembers = query.filter?.comparisons.filter((it) => it.path.startsWith("members")) ?? [];
  const named = ofMembers.map(({ path, value }) => {
    if (value !== undefined && /^members(\.value)?$/.test(path)) return value;
    throw badFilter('Filter members by their id: members[value eq "…"]');
  });
  // For the filter, a group has only those of its members that it names.
  const held = container.db
    .select()
    .from(groupMembers)
    .where(isAmong(groupMembers.memberId, named));
  const byGroup = Map.groupBy(named.length > 0 ? await held : [], (it) => it.groupId);
  const narrow = (path: string, value: string) => {
    if (path === "displayname") return eq(groups.nameKey, nameKeyOf(value));
    return path.startsWith("members") ? isAmong(groups.id, [...byGroup.keys()]) : undefined;
  };
  const idsIn = (row: DirectoryGroup) => byGroup.get(row.id)?.map((it) => it.memberId);
  const show = (row: DirectoryGroup) => withMembers(container, row, idsIn(row));
  const { rows, total } = await readPage(container, { table: groups, narrow, show }, query);
  if (!wants("members") || rows.length === 0) return { items: rows.map(show), total };
  // The first read comes before the answer begins, so that an outage is still a 503.
  return { items: showEach(container, rows, await readMembers(container, rows)), total };
}

/** The next members of these groups, after the member `after` of the first. A cross join keeps the list's order, and then the index's. */
function readMembers({ db }: Container, rows: DirectoryGroup[], after = "") {
  const { groupId, memberId } = groupMembers;
  return db
    .select({ groupId, memberId })
    .from(sql`json_each(${JSON.stringify(rows.map((it) => it.id))}) as page`)
    .crossJoin(groupMembers)
    .where(sql`${groupId} = page.value and ${memberId} > iif(page.key = 0, ${after}, '')`)
    .limit(MEMBERS_PER_READ);
}

/** Holds only one group and one read at a time. */
async function* showEach(container: Container, rows: DirectoryGroup[], read: Member[]) {
  let next = 0;
  for (const [at, row] of rows.entries()) {
    const ids: string[] = [];
    for (;;) {
      while (read[next]?.groupId === row.id) ids.push(read[next++]!.memberId);
      if (next < MEMBERS_PER_READ) break;
      [read, next] = [await readMembers(container, rows.slice(at), ids.at(-1)), 0];
    }
    yield withMembers(container, row, ids);
  }
}

function withMembers(container: Container, row: DirectoryGroup, ids?: string[]) {
  const { id, displayName } = row;
  const [externalId, members] = [row.externalId ?? undefined, ids?.map((value) => ({ value }))];
  const meta = metaOf(container, "Group", row);
  return { schemas: [GROUP_SCHEMA], id, displayName, externalId, members, meta };
}

export async function showGroup(container: Container, row: DirectoryGroup, wants: Wants) {
  const ids = wants("members") ? await listAllMembers(container, row.id) : undefined;
  return withMembers(container, row, ids);
}
