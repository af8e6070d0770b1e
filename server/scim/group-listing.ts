// Shows groups with their members.
import { eq } from "drizzle-orm";
import type { Container } from "../platform/container.ts";
import { Call } from "./call.ts";
import { type Comparison, matches } from "./filter.ts";
import { groupsOf, isAmong, listAllMembers } from "./group-members.ts";
import { type ListQuery, nameKeyOf, readPage } from "./listing.ts";
import { GROUP_SCHEMA, metaOf } from "./protocol.ts";
import type { Wants } from "./resources.ts";
import { type DirectoryGroup, groups } from "./schema.ts";

/** A page of groups ends early once it holds this many members. */
const MEMBERS_PER_PAGE = 20_000;

export async function listGroups(
  container: Container,
  { comparisons: all, ...query }: ListQuery,
  wants: Wants,
) {
  const isOfMembers = ([path]: Comparison) => /^members(\.value)?$/.test(path);
  const lists = await Promise.all(
    (all ?? []).filter(isOfMembers).map(([, id]) => groupsOf(container, String(id))),
  );
  const narrow = (path: string, value: string) => {
    if (path === "displayname") return eq(groups.nameKey, nameKeyOf(value));
    return isOfMembers([path, value]) ? isAmong(groups.id, lists[0] ?? []) : undefined;
  };
  const isMatch = (row: DirectoryGroup, comparisons: Comparison[]) =>
    lists.every((ids) => ids.includes(row.id)) &&
    matches(
      row,
      comparisons.filter((it) => !isOfMembers(it)),
    );
  const { rows, total } = await readPage(
    container.db,
    container.get(Call).orgId,
    { table: groups, narrow, isMatch },
    { ...query, comparisons: all },
  );

  const items = [];
  let memberCount = 0;
  for (const row of rows) {
    const group = await showGroup(container, row, wants);
    items.push(group);
    memberCount += group.members?.length ?? 0;
    if (memberCount >= MEMBERS_PER_PAGE) break;
  }
  return { items, total };
}

export async function showGroup(container: Container, row: DirectoryGroup, wants: Wants) {
  const { id, displayName, externalId } = row;
  const members = wants("members")
    ? (await listAllMembers(container, id)).map((value) => ({ value }))
    : undefined;
  return {
    schemas: [GROUP_SCHEMA],
    id,
    displayName,
    externalId: externalId ?? undefined,
    members,
    meta: metaOf(container, "Group", row),
  };
}
