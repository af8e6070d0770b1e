// What `check`, `test` and `db generate` say of an owner's own code.
import { cpSync, readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { createProject } from "./project.ts";

const project = createProject();

const SCHEMA = `
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { authorIdColumn, userIdColumn } from "../auth/schema.ts";
import { optionalOrgIdColumn, orgIdColumn } from "../orgs/schema.ts";
const id = () => integer("id").primaryKey();
const personal = (name) => sqliteTable(name, { id: id(), userId: userIdColumn() });
export const books = sqliteTable("books", { id: id(), userId: userIdColumn(), title: text("title") });
export const lists = sqliteTable("lists", { id: id(), orgId: orgIdColumn(), authorId: authorIdColumn() });
export const plans = sqliteTable("plans", { id: id(), books: integer("books") });
export const forgotten = personal("reading_goals");
export const secrets = personal("secrets");
export const byHand = personal("by_hand");
export const paged = personal("paged");
export const viaService = personal("via_service");
export const unlisted = personal("unlisted");
export const erased = sqliteTable("erased", { orgId: orgIdColumn(), userId: userIdColumn("maker_id") });
export const shared = sqliteTable("shared", { orgId: optionalOrgIdColumn(), userId: userIdColumn() });
export const votes = sqliteTable("votes", { orgId: orgIdColumn(), userId: userIdColumn("user_id", { erasesOrgRows: true }) });`;

const HELPERS = `
import { eq } from "drizzle-orm";
import { type Container, Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { books, plans, viaService } from "./schema.ts";
export { books as novels } from "./schema.ts";
export const listBooks = ({ db }: Container) => db.select().from(books); // in a helper
export const readAll = (db, table = books) => db.select().from(table);
export const hasBook = (id) => hasRow(books, eq(books.id, id)); // a condition's helper
export const purge = defineJob("purge", async (_, container) => void (await container.db.delete(books)));
export const countDown = (c, n) => (n > 0 ? countDown(c, n - 1) : c.db.$count(books)); // recursive
export const openShelf = ({ db }) => ({ all: () => db.select().from(books) }); // a factory
export class Shelf extends Service {
  all() { return this.#query(); }
  #query() { return this.db.select().from(books); } // in a Service
  plans() { return this.db.select().from(plans); }
  mine(userId) { return this.container.dbFor({ userId }).select().from(books); }
  exported(id) { return this.db.select().from(viaService).where(eq(viaService.userId, id)); }
}
export class BigShelf extends Shelf {}
export class Store {
  constructor(container) { this.handle = container.db; } // in a constructor
  all() { return this.handle.select().from(books); }
}`;

/** By procedure: its resolver, and the comment on the line of HELPERS that is named, if it is there. */
const NAMED = {
  direct: ["({ ctx }) => ctx.container.db.update(books).set({}).where(eq(books.id, 1))"],
  filtered: [
    "({ ctx }) => ctx.container.db.select().from(books).where(eq(books.userId, ctx.userId))",
  ],
  container: ["({ ctx: { container } }) => container.db.delete(books)"],
  nested: ["({ ctx: { container: { db } } }) => db.insert(books).values({})"],
  renamed: ["({ ctx }) => { const { db: all } = ctx.container; return all.select().from(books); }"],
  local: ["async (call) => { const db = call.ctx.container.db; return await db.$count(books); }"],
  assigned: [
    "({ ctx, input }) => { let db = ctx.db; if (input) db = ctx.container.db; return db.$count(books); }",
  ],
  either: ["({ ctx, input }) => (input ? ctx.container.db : ctx.db).select().from(books)"],
  inSteps: ["({ ctx }) => { const query = ctx.container.db.select(); return query.from(books); }"],
  join: ["({ ctx }) => ctx.container.db.select().from(plans).innerJoin(books, sql`true`)"],
  subquery: [
    "({ ctx }) => ctx.db.select().from(plans).where(exists(ctx.container.db.select().from(books)))",
  ],
  inChange: [
    "({ ctx }) => changeBy(ctx.container, ctx).add(ctx.container.db.delete(books)).commit()",
  ],
  callback: ["({ ctx, input }) => Promise.all(input.map(() => ctx.container.db.delete(books)))"],
  loop: [
    "async ({ ctx }) => { for (const table of [plans, books]) await ctx.container.db.delete(table); }",
  ],
  stream: [
    "async function* ({ ctx }) { try { yield await ctx.container.db.$count(books); } finally {} }",
  ],
  argument: ["({ ctx }) => readAll(ctx.container.db)"],
  toTemplate: ["({ ctx }) => inPages(ctx.container.db, books, undefined)"],
  alias: [
    '({ ctx }) => { const b = alias(books, "b"); return ctx.container.db.select().from(b); }',
  ],
  reexported: ["({ ctx }) => ctx.container.db.select().from(novels)"],
  namespace: ["({ ctx }) => ctx.container.db.select().from(schema.books)"],
  rawSql: ['({ ctx }) => ctx.container.db.all(sql`select * from plans p, "Books" b`)'],
  rawTable: ["({ ctx }) => ctx.container.db.all(sql`select * from ${books}`)"],
  rawText: [
    '({ ctx }) => { const text = "delete from " + "books"; return ctx.container.db.run(sql.raw(text)); }',
  ],
  helper: ["({ ctx }) => listBooks(ctx.container)", "in a helper"],
  recursive: ["({ ctx }) => countDown(ctx.container, 3)", "recursive"],
  factory: ["({ ctx }) => openShelf(ctx.container).all()", "a factory"],
  service: ["({ ctx }) => ctx.container.get(Shelf).all()", "in a Service"],
  subclass: ["({ ctx }) => new BigShelf(ctx.container).all()", "in a Service"],
  ownClass: ["({ ctx }) => new Store(ctx.container).all()", "in a constructor"],
};

const CONDITIONS = {
  required: [
    "({ ctx }) => changeBy(ctx.container, ctx).require(hasRow(books, eq(books.id, 1)), no)",
  ],
  onlyIf: [
    "({ ctx }) => { const title = lookUp(books.title, eq(books.id, 1)); changeBy(ctx.container, ctx).onlyIf(eq(title, 1)); }",
  ],
  built: [
    "({ ctx }) => changeBy(ctx.container, ctx).require(not(hasBook(1)), no)",
    "a condition's helper",
  ],
};

const ACCEPTED = {
  scoped: "({ ctx }) => ctx.db.select().from(books)",
  scopedLocal:
    "({ ctx: { db, container } }) => db.select().from(books).limit(container.config.max)",
  meant: "({ ctx }) => ctx.container.unscopedDb.select().from(books)",
  meantLocal: "({ ctx }) => { const { unscopedDb: db } = ctx.container; return readAll(db); }",
  scopedArgument:
    "({ ctx }) => [readAll(ctx.db), readAll(ctx.container.db, plans), openShelf(ctx).all()]",
  noOwner:
    "({ ctx }) => ctx.container.db.all(sql`select id, books from plans where id = 'from books'`)",
  words: '({ ctx }) => ctx.container.db.insert(plans).values({ name: "Select from books" })',
  otherMethods:
    "({ ctx }) => [ctx.container.get(Shelf).plans(), ctx.container.get(Shelf).mine(ctx.userId)]",
  rowOfScoped:
    "async ({ ctx }) => { const [book] = await ctx.db.select().from(books); return ctx.container.db.$count(plans, eq(plans.id, book.id)); }",
  batch: "({ ctx }) => ctx.container.db.batch([ctx.db.delete(books)])",
  shadowed:
    "({ ctx }) => { const { db } = ctx.container; return [db.$count(plans), [ctx.db].map((db) => db.$count(books))]; }",
  job: "({ ctx }) => changeBy(ctx.container, ctx).enqueue(purge, {}).commit()",
  templates: "({ ctx }) => ctx.container.get(SessionService).list(ctx.userId)",
  ownRow:
    "({ ctx }) => changeBy(ctx.container, ctx).require(hasRow(books, and(eq(books.id, 1), eq(books.userId, ctx.userId))), no)",
  ownRaw:
    "({ ctx }) => changeBy(ctx.container, ctx).onlyIf(hasRow(lists, sql`org_id = ${ctx.orgId}`))",
  ownerLookedUp:
    "({ ctx }) => changeBy(ctx.container, ctx).onlyIf(eq(lookUp(books.userId, eq(books.id, 1)), ctx.userId))",
  scopedCondition:
    "({ ctx }) => changeBy(ctx.container, ctx).require(exists(ctx.db.select().from(books)), no)",
  unownedCondition:
    "({ ctx }) => changeBy(ctx.container, ctx).onlyIf(hasRow(plans, eq(plans.id, 1)))",
  insideScoped: "({ ctx }) => ctx.db.select().from(plans).where(hasBook(1))",
};

const RESOLVERS = Object.entries({ ...NAMED, ...CONDITIONS, ...ACCEPTED });
const ROUTER = `
import { and, eq, exists, not, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { changeBy } from "../auth/actor.ts";
import { protectedProcedure } from "../auth/guards.ts";
import { SessionService } from "../auth/session-service.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { inPages } from "../platform/paging.ts";
import { BigShelf, countDown, hasBook, listBooks, novels, openShelf, purge, readAll, Shelf, Store } from "./helpers.ts";
import * as schema from "./schema.ts";
import { books, lists, plans } from "./schema.ts";
const listProcedure = protectedProcedure.use(({ ctx, next }) => ctx.container.db.$count(lists).then(() => next()));
function rename({ ctx }) { return ctx.container.db.update(lists); }
export const booksRouter = {
${RESOLVERS.map(([name, it]) => `${name}: protectedProcedure.mutation(${[it].flat()[0]}),`).join("\n")}
rename: listProcedure.mutation(rename),
};`;

const FEATURE = `
import { eq } from "drizzle-orm";
import { IdentityCreatedEvent } from "../auth/events.ts";
import { exporters, exportRows, notExported } from "../auth/user-data.ts";
import { on } from "../platform/events.ts";
import { defineFeature } from "../platform/extensions.ts";
import { inPages } from "../platform/paging.ts";
import { listBooks, Shelf } from "./helpers.ts";
import { booksRouter } from "./router.ts";
import { books, byHand, erased, forgotten, paged, secrets, shared, unlisted, votes } from "./schema.ts";
exportRows(forgotten);
exporters.add(["unlisted", (_, { db }) => db.select().from(unlisted)]);
export const booksFeature = defineFeature(() => ({
  routers: { books: booksRouter },
  extensions: [
    on(IdentityCreatedEvent, async function greet(_, container) { await listBooks(container); }),
    exportRows(books),
    notExported(secrets, erased, shared, votes),
    exporters.add(["byHand", ({ id }, { db }) => db.select().from(byHand).where(eq(byHand.userId, id))]),
    exporters.add(["paged", ({ id }, { db }) => inPages(db, paged, eq(paged.userId, id))]),
    exporters.add(["shelf", ({ id }, c) => c.get(Shelf).exported(id)]),
  ],
}));`;

const PAGE = `
import { pageContext } from "#app/lib/context.server.ts";
import { endpoint } from "#app/lib/api.server.ts";
import { books } from "#server/books/schema.ts";
export async function loader({ context }) {
  const { container } = context.get(pageContext);
  return <p>{await container.db.$count(books)}</p>;
}
export const action = endpoint({}, ({ container }) => container.db.delete(books));`;

const lineOf = (text, words) => text.split("\n").findIndex((it) => it.includes(words)) + 1;
const placeOf = (name, comment) =>
  comment
    ? `server/books/helpers.ts:${lineOf(HELPERS, `// ${comment}`)}`
    : `server/books/router.ts:${lineOf(ROUTER, `${name}: protectedProcedure`)}`;

async function checkApp() {
  const url = pathToFileURL("packages/cli/src/checks/check-app.ts").href;
  const script = `await (await import("${url}")).checkApp().catch((it) => console.log(it.message))`;
  return (await project.run(process.execPath, ["--input-type=module", "-e", script])).output;
}

beforeAll(() => {
  const files =
    "app server test messages drizzle scripts/tools.ts cruz.config.ts drizzle.config.ts package.json tsconfig.json";
  for (const file of files.split(" "))
    cpSync(file, path.join(project.root, file), { recursive: true });
  project.lendDependencies();
});

test("the template's own code passes", async () => {
  expect(await checkApp()).toBe("");
});

describe("with an owner's feature", () => {
  let lines;
  const about = (words) => lines.filter((it) => it.includes(words));
  const edit = (file, old, text) => project.write(file, project.read(file).replace(old, text));

  beforeAll(async () => {
    const entries = RESOLVERS.map(([name]) => `"books.${name}, once": signedIn()`);
    project.write("server/books/schema.ts", SCHEMA);
    project.write("server/books/helpers.ts", HELPERS);
    project.write("server/books/router.ts", ROUTER);
    project.write("server/books/feature.ts", FEATURE);
    project.write("server/books/tests/access.ts", `export const access = { ${entries} };`);
    project.write("app/routes/books.tsx", PAGE);
    edit("server/features.ts", "// Yours go here.", "booksFeature,");
    edit("server/features.ts", /^/, 'import { booksFeature } from "./books/feature.ts";\n');
    edit("server/profile/router.ts", "ctx.db.select(columns)", "ctx.container.db.select(columns)");
    lines = (await checkApp()).split("\n");
  });

  test.each(Object.entries(NAMED))("container.db is named: %s", (name, [, comment]) => {
    expect(about(` books.${name} `)).toEqual([
      expect.stringContaining(
        `${placeOf(name, comment)}: books.${name} uses container.db on books`,
      ),
    ]);
  });

  test.each(Object.entries(CONDITIONS))("a bare condition is named: %s", (name, [, comment]) => {
    expect(about(` books.${name} `)).toEqual([
      expect.stringMatching(
        `^${placeOf(name, comment)}: books.${name} has a (hasRow|lookUp) on books .*owner column.*unscopedDb`,
      ),
    ]);
  });

  test.each(Object.keys(ACCEPTED))("nothing is named: %s", (name) => {
    expect(about(` books.${name} `)).toEqual([]);
  });

  test("so are a guard, a named resolver, the profile and a page, and no listener, job or exporter", () => {
    const others = about("container.db").filter(
      (it) => !/ books\.\w+ uses container.db on books/.test(it),
    );
    expect(others.map((it) => /: (.*) uses container.db on (\w+)/.exec(it).slice(1))).toEqual(
      [
        ["listProcedure", "lists"],
        ["books.rename", "lists"],
        ["profile.get", "profiles"],
        ["the loader", "books"],
        ["the action", "books"],
      ].map(([who, table]) => [who.replace(/^the .*/, "$& of app/routes/books.tsx"), table]),
    );
    expect(others[1]).toContain("Use ctx.db, or container.unscopedDb if you mean it.");
    expect(others[3]).toMatch(/^app\/routes\/books.tsx:7: .*container.dbFor.*container.unscopedDb/);
  });

  test("a table is named until an exporter that the app has reads it, or it is left out on purpose", () => {
    expect(about("user's export")).toEqual([
      "reading_goals is missing from the user's export. Add exportRows(forgotten) to its feature's extensions, or notExported(forgotten).",
      expect.stringMatching(/^unlisted /),
    ]);
  });

  test("a procedure needs an entry in access.ts, and no scenario", () => {
    expect(about("tests/")).toEqual(["Add books.rename to its feature's tests/access.ts."]);
  });

  test("db generate writes nothing while erasing a user would erase an organisation's rows", async () => {
    const listMigrations = () =>
      readdirSync(path.join(project.root, "drizzle"), { recursive: true });
    const before = listMigrations();
    const { isOk, output } = await project.cruz("db generate");
    expect([isOk, listMigrations()]).toEqual([false, before]);
    expect(output.match(/^\w+(?= belongs to)/gm)).toEqual(["erased", "shared"]);
    expect(output).toMatch(
      /authorIdColumn\("maker_id"\).*userIdColumn\("maker_id", \{ erasesOrgRows: true \}\)/,
    );
    expect(about("erasesOrgRows")).toEqual(output.match(/.*erasesOrgRows.*/g));

    edit("server/books/schema.ts", 'userIdColumn("maker_id")', 'authorIdColumn("maker_id")');
    edit("server/books/schema.ts", /export const shared.*/, "");
    expect((await project.cruz("db generate")).isOk).toBe(true);
    expect(listMigrations().length).toBeGreaterThan(before.length);
  });
});
