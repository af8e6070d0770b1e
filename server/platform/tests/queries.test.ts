// Paging, search and taken values, on a table such as an owner's first.
import { and, desc, eq, sql } from "drizzle-orm";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { z } from "zod";
import { changeBy } from "#server/auth/actor.ts";
import { protectedProcedure } from "#server/auth/guards.ts";
import { TestApp } from "#test/app.ts";
import { countRowsRead } from "#test/bindings.ts";
import { outcome, race } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { timestamp } from "../db.ts";
import { isBefore, newestFirst, oldestFirst } from "../paging.ts";
import { ownerColumn } from "../row-security/owners.ts";
import { containsText } from "../search.ts";
import { router } from "../trpc.ts";

const volumes = sqliteTable("volumes", {
  id: text("id")
    .primaryKey()
    .$defaultFn(() => crypto.randomUUID()),
  userId: ownerColumn("userId", text("user_id")),
  title: text("title"),
  shortName: text("short_name"),
  code: text("code"),
  shelfId: text("shelf_id"),
  row: integer("row"),
  place: integer("place"),
  createdAt: timestamp("created_at"),
});

let app, db;
beforeEach(async () => {
  app = new TestApp();
  db = app.container().dbFor({ userId: "ann" });
  await query(`create table volumes (id text primary key not null, user_id text not null, title text,
    short_name text unique, code text, shelf_id text, row integer, place integer, created_at integer not null default 0,
    unique (user_id, title), unique (shelf_id, row, place))`);
  await query("create index volumes_newest on volumes (user_id, created_at, id)");
  await query("create unique index volumes_code on volumes (lower(code))");
});
afterEach(() => query("drop table volumes"));

const createdAt = new Date(0);

describe.each([
  ["newestFirst", newestFirst, "desc"],
  ["oldestFirst", oldestFirst, "asc"],
])("%s", (_, order, direction) => {
  async function list(input) {
    const page = order(volumes, { limit: 40, ...input });
    const rows = db.select().from(volumes).where(page.where).orderBy(page.orderBy);
    return page.toPage(await rows.limit(page.limit));
  }
  beforeEach(() =>
    query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 1200)
      insert into volumes (id, user_id, created_at)
      select hex(randomblob(8)), iif(n % 2, 'ann', 'bob'), n / 500 from numbers`),
  );

  test("gives each row once though many share a time, and reads only a page at any depth", async () => {
    const ids = [];
    let page;
    do {
      const read = await countRowsRead(app, async () => {
        page = await list({ cursor: page?.nextCursor });
      });
      expect(read).toBeLessThanOrEqual(42);
      ids.push(...page.items.map(({ id }) => ({ id })));
    } while (page.nextCursor);
    expect(ids).toEqual(
      await query(
        `select id from volumes where user_id = 'ann' order by created_at ${direction}, id ${direction}`,
      ),
    );
  });

  test("starts again at a cursor that it did not make", async () => {
    for (const cursor of ["x", " ", "1e9 a", "NaN a", `${"9".repeat(40)} a`, "\0", "\ud800"])
      expect(await list({ cursor })).toEqual(await list({}));
  });
});

test("isBefore takes text and numbers, and any cursor", async () => {
  await db
    .insert(volumes)
    .values(["a", "b", "c"].map((id, at) => ({ id, row: at + 9, createdAt })));
  const before = async (column, cursor) =>
    (await db.select().from(volumes).where(isBefore(column, cursor)).orderBy(desc(column)))
      .map((it) => it.id)
      .join("");
  expect(await before(volumes.id, "c")).toBe("ba");
  expect(await before(volumes.row, "11")).toBe("ba");
  expect(await before(volumes.id, null)).toBe("cba");
  for (const cursor of ["x", "-Infinity"]) expect(await before(volumes.row, cursor)).toBe("");
});

describe("containsText", () => {
  const find = async (term, columns = volumes.title) =>
    (await db.select().from(volumes).where(containsText(columns, term))).map((it) => it.title);
  const add = (...titles) =>
    db.insert(volumes).values(titles.map((title) => ({ title, createdAt })));
  const LONG = "The Strange Case of Dr Jekyll and Mr Hyde, and Other Tales of Terror";

  test.each([
    ["Émile", ["emile", "émile", "ÉMILE", "e\u0301mile", " mil "]],
    ["E\u0301mile", ["emile", "émile"]],
    ["Emile", ["Émile"]],
    ["Straße", ["strasse", "STRAẞE", "straße"]],
    ["STRASSE", ["straße"]],
    ["Фёдор ДОСТОЕВСКИЙ", ["федор", "ФЁДОР", "достоевский"]],
    ["ΟΔΥΣΣΕΥΣ", ["Οδυσσεύς", "οδυσ"]],
    ["Ὀδυσσεύς".normalize("NFD"), ["ΟΔΥΣΣΕΥΣ"]],
    ["Nguyễn Đức", ["nguyen duc"]],
    ["İstanbul Işık", ["istanbul", "isik", "IŞIK"]],
    ["Łódź Søren Œuvre", ["lodz soren oeuvre"]],
    ["ԵՐԵՎԱՆ", ["երեվան"]],
    ["한국 がく".normalize("NFD"), ["한국", "がく"]],
    ["東京 한국 🙂", ["京", "한국".normalize("NFD"), "🙂"]],
    ["O’Brien", ["o'brien"]],
    ["O'Brien", ["o’brien", "'"]],
    ["100% a_b [c]*? \\;", ["%", "_", "[c]*?", "\\", ";", "\u037e"]],
    [LONG, [LONG.toUpperCase()]],
  ])("finds %s, and nothing else", async (title, terms) => {
    await add(title, "Zzz", "Žžž", null);
    for (const term of terms) expect([term, await find(term)]).toEqual([term, [title]]);
  });

  test("takes a term of every letter there is, beside 90 other parameters", async () => {
    const all = Array.from({ length: 0x30000 }, (_, at) => String.fromCodePoint(at + 33));
    const title = all.filter((it) => /\p{Cased}/u.test(it) || it !== it.normalize()).join("");
    await add(title, "Zzz");
    const others = sql`${volumes.id} not in ${Array.from({ length: 90 }, String)}`;
    const where = and(containsText([volumes.title, volumes.code], title), others);
    expect(await db.$count(volumes, where)).toBe(1);
  });

  test("searches several columns, but not across them, and a blank term is no condition", async () => {
    await db.insert(volumes).values({ title: "Ab", code: "Çd", createdAt });
    const columns = [volumes.title, volumes.shortName, volumes.code];
    expect(await find("cd", columns)).toEqual(["Ab"]);
    expect(await find("bc", columns)).toEqual([]);
    expect(await find("\ud800\0", columns)).toEqual([]);
    for (const blank of ["", "  ", null, undefined])
      expect(containsText(columns, blank)).toBeUndefined();
  });

  test("reads each of the owner's rows once", async () => {
    await add(...Array.from({ length: 20 }, (_, at) => `Émile ${at}`));
    expect(await countRowsRead(app, () => find("rare"))).toBeLessThanOrEqual(21);
  });
});

describe("a taken value", () => {
  const [word, number] = [z.string().optional(), z.int().optional()];
  const fields = { title: word, shortName: word, code: word, shelfId: word };
  const write = protectedProcedure.input(z.object({ ...fields, row: number, place: number }));
  const insert = (ctx, input) => ctx.db.insert(volumes).values({ ...input, createdAt });
  const ways = {
    alone: write.mutation(({ ctx, input }) => insert(ctx, input)),
    inChange: write.mutation(({ ctx, input }) =>
      changeBy(ctx.container, ctx).add(insert(ctx, input)).commit(),
    ),
    inBatch: write.mutation(({ ctx, input }) => ctx.db.batch([insert(ctx, input)])),
  };
  const volume = router({
    ...ways,
    upsert: write.mutation(({ ctx, input }) =>
      insert(ctx, input).onConflictDoUpdate({ target: volumes.shortName, set: input }),
    ),
    rename: protectedProcedure
      .input(z.object({ id: z.string(), title: z.string() }).transform((it) => it))
      .mutation(({ ctx, input }) =>
        ctx.db.update(volumes).set({ title: input.title }).where(eq(volumes.id, input.id)),
      ),
    derive: write.mutation(({ ctx }) => insert(ctx, { id: "fixed" })),
    fail: write.mutation(({ ctx, input }) => ctx.db.insert(volumes).values(input)),
  });
  const failureOf = (call) =>
    call.then(
      () => "OK",
      ({ data }) => [data.httpStatus, data.reason, data.fieldErrors],
    );
  const beside = (fieldErrors) => [409, "VALUE_TAKEN", fieldErrors];
  const [TAKEN, BOTH] = [["That is already taken."], ["That combination is already taken."]];

  let ann, bob;
  beforeEach(async () => {
    app = new TestApp({ routers: { volume } });
    [ann, bob] = [(await app.signUp()).api.volume, (await app.signUp()).api.volume];
  });

  test.each(Object.keys(ways))("is an error beside its field: %s", async (way) => {
    const spot = { shelfId: "top", row: 1, place: 1 };
    await ann[way].mutate({ title: "Emma", shortName: "em", code: "E1", ...spot });
    const add = (user, input) => failureOf(user[way].mutate(input));
    expect(await add(ann, { title: "Emma" })).toEqual(beside({ title: TAKEN }));
    expect(await add(bob, { title: "Emma" })).toBe("OK");
    expect(await add(bob, { shortName: "em" })).toEqual(beside({ shortName: TAKEN }));
    expect(await add(bob, { code: "e1" })).toEqual(beside({ code: TAKEN }));
    expect(await add(bob, spot)).toEqual(beside({ row: BOTH, place: BOTH }));
  });

  test("is one in an update, and in an upsert that meets another's row", async () => {
    await ann.alone.mutate({ title: "Emma", shortName: "em" });
    await ann.alone.mutate({ title: "Kim" });
    const [{ id }] = await query("select id from volumes where title = 'Kim'");
    expect(await failureOf(ann.rename.mutate({ id, title: "Emma" }))).toEqual(
      beside({ title: TAKEN }),
    );
    expect(await failureOf(bob.upsert.mutate({ shortName: "em" }))).toEqual(
      beside({ shortName: TAKEN }),
    );
  });

  test("is a conflict of the whole form when no field names the column", async () => {
    expect(await race(2, () => ann.derive.mutate({}))).toEqual({ OK: 1, VALUE_TAKEN: 1 });
    expect(await failureOf(ann.derive.mutate({}))).toEqual(beside(undefined));
  });

  test("is not confused with another failure that quotes the same words", async () => {
    const title = "D1_ERROR: UNIQUE constraint failed: volumes.title";
    expect(await outcome(ann.fail.mutate({ title }))).toBe("INTERNAL");
  });
});
