// Finds and pages through users or groups, and keeps their positions free of gaps.
import { and, eq, gt, gte, lte, ne, not, type SQL, sql } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { type Database, hasRow } from "../platform/db.ts";
import { Call } from "./call.ts";
import { type Filter, readFilter } from "./filter.ts";
import { badValue, type Fields, noSuchResource, readParam, ScimError } from "./protocol.ts";
import { groups, users } from "./schema.ts";

export const MAX_PAGE_SIZE = 1000;
/** A filter that no index serves is tried on this many rows at most. */
const MAX_CANDIDATES = 1000;
const NEEDS_INDEX = "Among over 1,000, a filter must require one id, externalId, name or email.";

type Table = typeof users | typeof groups;

export type ListQuery = ReturnType<typeof readListQuery>;

export function readListQuery(params: Fields) {
  const number = (name: string, fallback: number) => {
    const value = Number(readParam(params, name) || fallback);
    if (!Number.isSafeInteger(value)) throw badValue(`${name} must be an integer.`);
    return value;
  };
  const filter = readParam(params, "filter");
  return {
    startIndex: Math.max(1, number("startIndex", 1)),
    count: Math.min(Math.max(0, number("count", 100)), MAX_PAGE_SIZE),
    filter: filter ? readFilter(filter) : undefined,
  };
}

/** Names are unique, and are looked up, whatever their letter case. */
export const nameKeyOf = (name: unknown): string =>
  typeof name === "string" ? name.trim().normalize("NFC").toLowerCase() : "";

/** How many rows the organisation has. It reads one. */
export function sizeOf(table: Table, orgId: string): SQL<number> {
  return sql`(${sql`select coalesce(max(${table.position}), 0) from ${table} where ${table.orgId} = ${orgId}`})`.mapWith(
    Number,
  );
}

export const isRow = (table: Table, orgId: string, id: string) =>
  and(eq(table.id, id), sql`+${table.orgId} = ${orgId}`);

/** The user or group with this id, in the call's directory. */
export async function requireResource<T extends Table>(container: Container, table: T, id: string) {
  const isTheOne = isRow(table, container.get(Call).orgId, id);
  const row = await container.db.select().from<Table>(table).where(isTheOne).get();
  if (!row) throw noSuchResource();
  return row as T["$inferSelect"];
}

/** Add it before an insert or a rename. */
export function requireFreeName(
  change: Change,
  table: Table,
  row: { id: string; orgId: string; nameKey: string },
): void {
  const isAnother = and(
    eq(table.orgId, row.orgId),
    eq(table.nameKey, row.nameKey),
    ne(table.id, row.id),
  );
  const what = table === users ? "userName" : "displayName";
  change.require(
    not(hasRow(table, isAnother)),
    () => new ScimError(409, `The ${what} ${row.nameKey.slice(0, 200)} is taken.`, "uniqueness"),
  );
}

/** The position for a new row, if there is room for one. */
export function takePosition(change: Change, table: Table, orgId: string, max: number): SQL {
  change.require(
    sql`${sizeOf(table, orgId)} < ${max}`,
    () => new ScimError(403, `This directory is full: it may have ${max} of these.`),
  );
  return sql`${sizeOf(table, orgId)} + 1`;
}

/** The last row takes its place, so a deletion writes the same however many rows follow. */
export function deleteRow(
  change: Change,
  db: Database,
  table: Table,
  { id, orgId }: { id: string; orgId: string },
): void {
  const freed = sql`(select -position from ${table} as leaving where leaving.id = ${id})`;
  const isLast = and(
    eq(table.orgId, orgId),
    eq(table.position, sizeOf(table, orgId)),
    gt(table.position, freed),
  );
  change.add(
    db
      .update(table)
      .set({ position: sql`-${table.position}` })
      .where(eq(table.id, id)),
    db.update(table).set({ position: freed }).where(isLast),
    db.delete(table).where(eq(table.id, id)),
  );
}

interface Source<T extends Table> {
  table: T;
  /** The indexed condition that a comparison implies, if there is one. */
  narrow(path: string, value: string): SQL | undefined;
  /** What a filter is tried on. */
  show(row: T["$inferSelect"]): object;
}

export async function readPage<T extends Table>(
  container: Container,
  source: Source<T>,
  { startIndex, count, filter }: ListQuery,
): Promise<{ rows: T["$inferSelect"][]; total: number }> {
  const table: Table = source.table;
  const [{ db }, { orgId }] = [container, container.get(Call)];
  const select = (where: SQL | undefined) => db.select().from(table).where(where);
  const isOurs = eq(table.orgId, orgId);
  if (!filter) {
    const [rows, [size]] = await db.batch([
      select(and(isOurs, gte(table.position, startIndex)))
        .orderBy(table.position)
        .limit(count),
      db.select({ total: sizeOf(table, orgId) }).from(sql`(select 1)`),
    ]);
    return { rows, total: size?.total ?? 0 };
  }
  const narrow = ({ path, value, isRequired }: Filter["comparisons"][number]) => {
    if (!isRequired || value === undefined) return undefined;
    if (path === "id") return isRow(table, orgId, value);
    const where = path === "externalid" ? eq(table.externalId, value) : source.narrow(path, value);
    return where && and(isOurs, where);
  };
  const where = filter.comparisons.map(narrow).find(Boolean) ?? isOurs;
  let candidates = await select(where).limit(MAX_CANDIDATES + 1);
  // Only a person's main email has an index, so a small directory is searched for their others.
  if (candidates.length === 0 && filter.comparisons.some((it) => it.path.startsWith("emails"))) {
    const last = sql`iif(${sizeOf(table, orgId)} > ${MAX_CANDIDATES}, 0, ${MAX_CANDIDATES})`;
    candidates = await select(and(isOurs, lte(table.position, last)));
  }
  if (candidates.length > MAX_CANDIDATES) throw new ScimError(400, NEEDS_INDEX, "tooMany");
  const found = candidates
    .filter((it) => filter.matches(source.show(it)))
    .toSorted((a, b) => a.position - b.position);
  return { rows: found.slice(startIndex - 1, startIndex - 1 + count), total: found.length };
}
