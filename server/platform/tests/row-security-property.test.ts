// Random queries must do through `ctx.db` what they do on a database that holds only the caller's rows.
import { and, count, eq, exists, getTableName, gt, inArray, max, not, or, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { Change } from "../change.ts";
import { boards, colours, diaries, drafts, addTenantTables } from "./tenants.ts";

addTenantTables();

const TABLES = [diaries, boards, drafts, colours];
const OWN = {
  diaries: { userId: "ann" },
  boards: { orgId: "acme" },
  drafts: { userId: "ann", orgId: "acme" },
};
const RIVALS = {
  diaries: { userId: "bob" },
  boards: { orgId: "rival" },
  drafts: { userId: "ann", orgId: "rival" },
};
const ownerOf = (table, owners = OWN) => owners[getTableName(table)] ?? {};
const nameOf = (table) => sql.raw(getTableName(table));

const anyTable = fc.constantFrom(...TABLES);
const small = fc.integer({ min: 0, max: 9 });
/** The caller's ids are even, and a rival's are odd. */
const ownId = small.map((it) => it * 2);

// Each of these makes a function of the handle and the table, so that one query can be built twice.
const { condition, scalar } = fc.letrec((tie) => ({
  scalar: fc.oneof(
    { depthSize: "small", maxDepth: 2 },
    small.map((n) => () => sql`${n}`),
    anyTable.map((it) => () => sql`(select count(*) from ${nameOf(it)})`),
    anyTable.map(
      (it) => () => sql`(SELECT total(n) FROM [${sql.raw(getTableName(it).toUpperCase())}])`,
    ),
    fc.tuple(anyTable, tie("condition")).map(
      ([it, where]) =>
        (db) =>
          db.$count(it, where(db, it)),
    ),
    anyTable.map((it) => (db) => sql`coalesce(${db.select({ n: max(it.n) }).from(it)}, 0)`),
  ),
  condition: fc.oneof(
    { depthSize: "small", maxDepth: 3 },
    small.map((id) => (_, table) => eq(table.id, id)),
    small.map((n) => (_, table) => sql`${table.n} = ${n} or 1 = 1`),
    tie("scalar").map((value) => (db, table) => gt(table.n, value(db))),
    tie("condition").map((it) => (db, table) => not(sql`(${it(db, table)})`)),
    fc.tuple(fc.constantFrom(and, or), tie("condition"), tie("condition")).map(
      ([join, ...both]) =>
        (db, table) =>
          join(...both.map((it) => it(db, table))),
    ),
    fc.tuple(anyTable, tie("condition")).map(
      ([it, where]) =>
        (db, table) =>
          inArray(table.n, db.select({ n: it.n }).from(it).where(where(db, it))),
    ),
    anyTable.map((it) => (db, table) => {
      const other = alias(it, "other");
      return exists(db.select().from(other).where(eq(other.n, table.id)));
    }),
  ),
}));

const idsOf = (db, table, where) => db.select({ id: table.id }).from(table).where(where);

/** `fill` has the owner for the plain handle, and nothing for the one that must fill it in. */
const KINDS = {
  select: ({ db, table, where }) => db.select().from(table).where(where).orderBy(table.id),
  page: ({ db, table, where }) =>
    idsOf(db, table, where).orderBy(table.n, table.id).limit(2).offset(1),
  group: ({ db, table, where }) =>
    db
      .select({ n: table.n, rows: count() })
      .from(table)
      .where(where)
      .groupBy(table.n)
      .orderBy(table.n),
  ...Object.fromEntries(
    ["innerJoin", "leftJoin", "rightJoin", "fullJoin"].map((join) => [
      join,
      ({ db, table, other, where }) => {
        const joined = alias(other, "joined");
        const rows = db.select({ id: table.id, n: joined.n }).from(table);
        return rows[join](joined, eq(joined.n, table.n)).where(where).orderBy(table.id, joined.n);
      },
    ]),
  ),
  union: ({ db, table, other, where }) =>
    idsOf(db, table, where)
      .unionAll(idsOf(db, other))
      .orderBy(sql`1`),
  fromSubquery: ({ db, table, where }) =>
    db
      .select()
      .from(idsOf(db, table, where).as("picked"))
      .orderBy(sql`1`),
  cte({ db, table, where }) {
    const picked = db.$with("picked").as(idsOf(db, table, where));
    return db.with(picked).select().from(picked).orderBy(picked.id);
  },
  raw: ({ db, table }) =>
    db.select({ total: sql`total(n)` }).from(sql`${nameOf(table)} as anything`),
  insideAnotherHandle: ({ db, plain, table, where }) =>
    plain
      .select({ rows: db.$count(table, where), has: exists(idsOf(db, table, where)) })
      .from(sql`(select 1)`),
  update: ({ db, table, where, value }) =>
    db.update(table).set({ n: value }).where(where).returning(),
  updateFrom({ db, table, other }) {
    const joined = alias(other, "joined");
    return db.update(table).set({ n: 99 }).from(joined).where(eq(joined.id, table.n));
  },
  delete: ({ db, table, where }) => db.delete(table).where(where).returning(),
  returning: ({ db, table, other, id }) =>
    db
      .delete(table)
      .where(eq(table.id, id))
      .returning({ seen: sql`(select total(n) from ${nameOf(other)})` }),
  insert: ({ db, table, id, value, fill }) =>
    db
      .insert(table)
      .values({ id, n: value, ...fill })
      .onConflictDoNothing()
      .returning(),
  insertSelect: ({ db, table }) =>
    db.insert(colours).select(sql`select id + 100, n from ${nameOf(table)}`),
  upsert: ({ db, table, id, where, value, fill }) =>
    db
      .insert(table)
      .values({ id, n: 0, ...fill })
      .onConflictDoUpdate({ target: table.id, set: { n: value }, setWhere: where })
      .returning(),
};

const cases = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  table: anyTable,
  other: anyTable,
  where: fc.option(condition, { nil: undefined }),
  value: scalar,
  id: ownId,
  isInChange: fc.boolean(),
  values: fc.array(small, { minLength: 8, maxLength: 8 }),
});

async function play(container, { kind, where, value, values, isInChange, ...given }, isScoped) {
  const plain = container.db;
  const rowsOf = (table) =>
    values
      .map((n, id) => ({ id, n, ...ownerOf(table, id % 2 ? RIVALS : OWN) }))
      .filter(({ id }) => isScoped || table === colours || id % 2 === 0);
  await plain.batch(
    TABLES.flatMap((it) => [plain.delete(it), plain.insert(it).values(rowsOf(it))]),
  );

  const db = isScoped ? container.dbFor({ userId: "ann", orgId: "acme" }) : plain;
  const fill = isScoped ? {} : ownerOf(given.table);
  const statement = KINDS[kind]({
    ...given,
    db,
    plain,
    fill,
    where: where?.(db, given.table),
    value: value(db),
  });
  const change = new Change(container);
  const read = change.read(statement);
  const result = await (isInChange ? change.commit().then(read) : statement);

  const after = await plain.batch(TABLES.map((it) => plain.select().from(it).orderBy(it.id)));
  const isRivals = (table) => (row) => table !== colours && row.id % 2 === 1;
  return {
    // A write returns its rows in no set order.
    result:
      result.meta?.changes ??
      (statement.orderBy && !statement.returning ? result : result.toSorted((a, b) => a.id - b.id)),
    own: TABLES.map((it, at) => after[at].filter((row) => !isRivals(it)(row))),
    rivalsAfter: TABLES.map((it, at) => after[at].filter(isRivals(it))),
    rivalsBefore: TABLES.map((it) => rowsOf(it).filter(isRivals(it))),
  };
}

test("any query sees and changes only the caller's rows", async () => {
  const container = new TestApp().container();
  const kindsPlayed = new Set();
  await fc.assert(
    fc.asyncProperty(cases, async (it) => {
      const [alone, shared] = [await play(container, it, false), await play(container, it, true)];
      expect(shared.result).toEqual(alone.result);
      expect(shared.own).toEqual(alone.own);
      expect(shared.rivalsAfter).toEqual(shared.rivalsBefore);
      kindsPlayed.add(it.kind);
    }),
    {
      seed: Number(import.meta.env.VITE_SEED ?? 1),
      numRuns: Number(import.meta.env.VITE_QUERIES ?? 250),
      endOnFailure: true,
    },
  );
  expect(kindsPlayed.size).toBe(Object.keys(KINDS).length);
}, 600_000);
