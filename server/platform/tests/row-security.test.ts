import { eq, exists, sql } from "drizzle-orm";
import { sqliteView, text } from "drizzle-orm/sqlite-core";
import { beforeEach, expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { query } from "#test/storage.ts";
import { Change } from "../change.ts";
import { missing } from "../errors.ts";
import { boards, colours, diaries, drafts, addTenantTables } from "./tenants.ts";

addTenantTables();

let container, db;
beforeEach(async () => {
  container = new TestApp().container();
  db = container.dbFor({ userId: "ann" });
  await query("insert into diaries values (1, 1, 'ann'), (2, 2, 'bob')");
  await query("insert into boards values (1, 1, 'acme')");
  await query(
    "insert into drafts values (1, 1, 'ann', null), (2, 2, 'ann', 'acme'), (3, 3, 'bob', null)",
  );
});

async function failureOf(run) {
  try {
    await run();
  } catch (error) {
    return `${error.cause ?? error.message}`;
  }
}

const view = sqliteView("all_diaries", { userId: text("user_id") }).existing();
const upsert = (set) =>
  db.insert(diaries).values({ id: 1, n: 5 }).onConflictDoUpdate({ target: diaries.id, set });

test.each([
  ["a read of an organisation's table", () => db.select().from(boards), "in an orgProcedure"],
  ["such a read in raw SQL", () => db.all(sql`select * from BOARDS`), "in an orgProcedure"],
  ["a write to it", () => db.delete(boards), "in an orgProcedure"],
  [
    "a user's table with no user",
    () => container.dbFor({ orgId: "acme" }).select().from(diaries),
    "a userId",
  ],
  [
    "an insert for another",
    () => db.insert(diaries).values([{ n: 1 }, { n: 1, userId: "bob" }]),
    "Leave userId out",
  ],
  ["an update for another", () => db.update(diaries).set({ userId: "bob" }), "Leave userId out"],
  [
    "an owner given as SQL",
    () => db.update(diaries).set({ userId: sql`'bob'` }),
    "Leave userId out",
  ],
  ["an upsert for another", () => upsert({ userId: "bob" }), "Leave userId out"],
  [
    "a personal row for an organisation",
    () => db.insert(drafts).values({ n: 1, orgId: "rival" }),
    "Leave orgId out",
  ],
  [
    "an upsert onto another's row",
    () =>
      db
        .insert(diaries)
        .values({ id: 2, n: 5 })
        .onConflictDoUpdate({ target: diaries.id, set: { n: 5 }, setWhere: sql`false` }),
    "UNIQUE constraint failed",
  ],
  ["an insert from a select", () => db.insert(diaries).select(sql`select 9, 9, 'bob'`), "values()"],
  ["a raw write", () => db.run(sql`delete from diaries`), "container.unscopedDb"],
  [
    "a raw write after a with",
    () => db.run(sql`with x as (select 1) update diaries set n = 0`),
    "one query",
  ],
  ["a second statement", () => db.run(sql`select 1; delete from diaries`), "one query"],
  ["a schema's name", () => db.all(sql`select * from "main" . diaries`), "plain names"],
  ["a rowid", () => db.select({ rowid: sql`rowid` }).from(diaries), "no such column: rowid"],
  ["a view", () => db.select().from(view), "a view"],
  [
    "an insert with no owner and no scope",
    () => container.db.insert(diaries).values({ n: 1 }),
    "has no userId",
  ],
])("%s is rejected, and says what to do", async (_, run, advice) => {
  expect(await failureOf(run)).toContain(advice);
  expect(await query("select n from diaries union all select n from boards")).toEqual([
    { n: 1 },
    { n: 2 },
    { n: 1 },
  ]);
});

test("a column or a value may have the name of a table that is out of reach", async () => {
  expect(await db.all(sql`with it as (select 'update' as boards) select boards from it`)).toEqual([
    { boards: "update" },
  ]);
});

test("a table with no owner is unchanged", async () => {
  await db.insert(colours).values({ id: 1, n: 1 });
  expect(await container.dbFor({ userId: "bob" }).select().from(colours)).toEqual([
    { id: 1, n: 1 },
  ]);
});

test("with an optional organisation, a row is personal until it has one", async () => {
  const idsFor = (handle) => handle.select({ id: drafts.id }).from(drafts);
  expect(await idsFor(db)).toEqual([{ id: 1 }]);
  expect(await idsFor(container.dbFor({ userId: "bob", orgId: "acme" }))).toEqual([{ id: 2 }]);
});

test("a condition from the handle stays limited in a Change", async () => {
  const require = (id) =>
    new Change(container)
      .require(exists(db.select().from(diaries).where(eq(diaries.id, id))), () => missing("No."))
      .commit();
  expect([await failureOf(() => require(1)), await failureOf(() => require(2))]).toEqual([
    undefined,
    "No.",
  ]);
});

test("a Change reads columns of one name into their own fields, in order", async () => {
  await query("insert into diaries values (3, 7, 'ann')");
  await query("insert into colours values (1, 8), (7, 9)");
  const count = (n) => db.$count(colours, eq(colours.n, n));
  const change = new Change(container);
  const rows = change.read(
    db
      .select({ diary: diaries.id, colour: colours.id, eights: count(8), zeros: count(0) })
      .from(diaries)
      .innerJoin(colours, eq(colours.id, diaries.n))
      .orderBy(sql`${colours.n} desc`),
  );
  await change.commit();
  expect(rows()).toEqual([
    { diary: 3, colour: 7, eights: 1, zeros: 0 },
    { diary: 1, colour: 1, eights: 1, zeros: 0 },
  ]);
});

test("a page reads only its own rows, by the index, in one round trip", async () => {
  await query(`with recursive it(n) as (select 10 union all select n + 1 from it where n < 2000)
    insert into diaries select n, n, iif(n % 2, 'ann', 'bob') from it`);
  const app = new TestApp();
  const page = app
    .container()
    .dbFor({ userId: "ann" })
    .select()
    .from(diaries)
    .orderBy(diaries.n)
    .limit(3);
  expect((await page.run()).meta.rows_read).toBeLessThanOrEqual(4);
  expect(await app.roundTrips(() => page)).toEqual({ d1: 1, kv: 0 });
});

test("a read leaves the request's shared lookups alone, and a write ends them", async () => {
  container.sharedReads.start();
  await container.sharedReads.get("caller", async () => "ann");
  await db.select().from(diaries);
  expect(container.sharedReads.has("caller")).toBe(true);
  await db.delete(diaries);
  expect(container.sharedReads.has("caller")).toBe(false);
});
