// Reads a group's members, and plans changes to them, a batch at a time.
import { and, eq, gt, not, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import type { GroupEdit } from "./group-edit.ts";
import { type DirectoryGroup, groupMembers, users } from "./schema.ts";

export const MEMBERS_PER_BATCH = 1000;
// So that the largest request makes a few dozen calls to D1.
const MEMBERS_PER_COMMIT = 5000;
const MEMBERS_PER_READ = 20_000;

/** D1 binds only 100 values, so a list goes as one. */
export const isAmong = (column: SQLWrapper, ids: string[]): SQL =>
  sql`${column} in (select value from json_each(${JSON.stringify(ids)}))`;

export function inBatches(ids: string[], size = MEMBERS_PER_BATCH): string[][] {
  const length = Math.ceil(ids.length / size);
  return Array.from({ length }, (_, at) => ids.slice(at * size, (at + 1) * size));
}

/** One batch, in the order of their ids. */
export async function listSomeMembers(
  container: Container,
  groupId: string,
  after = "",
  limit = MEMBERS_PER_BATCH,
): Promise<string[]> {
  const rows = await container.db
    .select({ id: groupMembers.memberId })
    .from(groupMembers)
    .where(and(eq(groupMembers.groupId, groupId), gt(groupMembers.memberId, after)))
    .orderBy(groupMembers.memberId)
    .limit(limit);
  return rows.map((it) => it.id);
}

/** Leaves out what would change nothing, and any id that is not this directory's. Additions come first, so nobody is demoted on the way. */
export async function planBatches(
  container: Container,
  { id, orgId }: DirectoryGroup,
  { add, remove, isReplacement }: GroupEdit,
) {
  const isMember = hasRow(
    groupMembers,
    and(eq(groupMembers.groupId, id), eq(groupMembers.memberId, users.id)),
  );
  const pick = async (ids: string[], where: SQL) => {
    const found = [];
    for (const batch of inBatches(ids, MEMBERS_PER_READ)) {
      const isPicked = and(isAmong(users.id, batch), sql`+${users.orgId} = ${orgId}`, where);
      found.push(...(await container.db.select({ id: users.id }).from(users).where(isPicked)));
    }
    return found.map((it) => it.id);
  };
  const current = new Set(isReplacement ? await listAllMembers(container, id) : []);
  const added = await pick([...add.difference(current)], not(isMember));
  const removed = isReplacement ? [...current.difference(add)] : await pick([...remove], isMember);
  const isAdded = new Set(added);
  return inBatches([...added, ...removed], MEMBERS_PER_COMMIT).map((batch) => ({
    added: batch.filter((it) => isAdded.has(it)),
    removed: batch.filter((it) => !isAdded.has(it)),
  }));
}

export async function listAllMembers(container: Container, groupId: string): Promise<string[]> {
  const ids: string[] = [];
  for (let isFull = true; isFull;) {
    const batch = await listSomeMembers(container, groupId, ids.at(-1), MEMBERS_PER_READ);
    isFull = batch.length === MEMBERS_PER_READ;
    ids.push(...batch);
  }
  return ids;
}
