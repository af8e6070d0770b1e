import { readFileSync, rmSync } from "node:fs";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readFields } from "../../../packages/cli/src/generate/fields.ts";
import { singularOf, toName } from "../../../packages/cli/src/generate/names.ts";
import { expectMigrated, expectNothingUnused, fails, statusOf } from "./checks.ts";
import { createProject } from "./project.ts";
import { succeed } from "./succeed.ts";

test("a name can be typed in any case, and has a singular", () => {
  for (const typed of ["readingLists", "ReadingLists", "reading-lists", "READING_LISTS"])
    expect(toName(typed)).toMatchObject({ camel: "readingLists", snake: "reading_lists" });
  const pairs = `books:book shelves:shelf categories:category movies:movie sales-people:sales-person
    statuses:status addresses:address boxes:box courses:course analyses:analysis news:news
    equipment:equipment menus:menu archives:archive wives:wife children:child days:day`;
  for (const [many, one] of pairs.split(/\s+/).map((it) => it.split(":")))
    expect(singularOf(toName(many)).kebab).toBe(one);
});

test("a field takes synonyms, and its parts in any order", () => {
  const typed = ["a:String:uniq", "b:int:null", "c:enum:optional:x y", "shelf_id:references"];
  expect(readFields(typed)).toMatchObject([
    { type: "line", isUnique: true, isOptional: false },
    { type: "integer", isOptional: true },
    { type: "choice", choices: ["x", "y"], isOptional: true },
    { type: "ref", key: { camel: "shelfId" }, target: "shelf" },
  ]);
});

test.each([
  ["", "needs 1 to 30 fields"],
  ["title", "has no type"],
  ["price:float", "The types are line, text, integer, boolean, date, choice, ref."],
  ["2nd:line", "Start with a letter"],
  ["id:line", "id is reserved"],
  ["user:ref", "userId is reserved"],
  ["constructor:line", "constructor is reserved"],
  ["title:line:required", "only optional and unique"],
  ["done:bool:unique", "cannot be unique"],
  ["status:choice", "two or more different choices"],
  ["status:choice:a,a", "two or more different choices"],
  ['status:choice:a,"b', "letters, digits and dashes"],
  ["due_on:date dueOn:line", "Two fields have the name dueOn"],
  ["shelf:ref shelfId:int", "Two fields have the name shelfId"],
])("the fields %j are rejected", (typed, message) => {
  expect(() => readFields(typed.split(" ").filter(Boolean))).toThrow(message);
});

describe("in a new project", () => {
  const project = createProject();
  const generate = (words) => project.cruz(`generate ${words}`);
  const EVERY_TYPE = `title:line notes:text pages:integer signed:boolean due-on:date
    status:choice:todo,in-progress,done isbn:line:unique:optional copies:integer:optional
    summary:text:optional ends:date:optional mood:choice:good,bad:optional`.replace(/\s+/g, " ");
  const lineCounts = [];

  beforeAll(async () => {
    await succeed(project.create(".", "--features", "organizations", "--languages", "es"));
    for (const words of [
      "shelves title:line notes:text",
      "rooms title:line notes:text --owner org",
    ]) {
      await succeed(generate(`resource ${words}`));
      await project.commit();
      const { output } = await project.run("git", [
        "show",
        "--shortstat",
        "--diff-filter=A",
        "--",
        ":!drizzle/meta",
      ]);
      lineCounts.push(Number(/(\d+) insertions/.exec(output)[1]));
    }
    for (const words of [
      `resource books ${EVERY_TYPE} shelf:ref:shelves spare:ref:shelves:optional --owner user`,
      `resource classes ${EVERY_TYPE} room:ref --owner org`,
      "resource line-items class:ref:optional amount:integer:unique --owner org",
      // It has no text, and the templates have variables called `fields` and `field`.
      "resource fields shelf:ref:unique",
      "listener",
      "listener note-removal --event MemberRemovedEvent",
    ])
      await succeed(generate(words));
  }, 300_000);

  test("a small resource of either kind has under 300 lines of its own, with its tests and migration", () => {
    expect(Math.max(...lineCounts)).toBeLessThan(300);
  });

  test("the code passes the checks and its tests, unedited", async () => {
    await succeed(project.cruz("check"));
    await expectNothingUnused(project);
    await expectMigrated(project);
  });

  test("it behaves as the docs say, passes the shared suites, and works in a browser", async () => {
    project.applySamples(readFileSync("scripts/template/tests/generate-extras.md", "utf8"));
    await succeed(project.cruz("build", "--for-tests"));
    const files = ["server/shelves", "server/rooms", "test/generated", "test/faults", "test/scale"];
    const vitest = ["node_modules/vitest/vitest.mjs", "run", "--maxWorkers=1", ...files];
    const env = { ...project.env, VITE_OWN_FAULTS: "true" };
    await succeed(project.run(process.execPath, vitest, { env }));
    const specs = ["books", "classes", "fields", "generated"].map((it) => `e2e/${it}.spec`);
    await succeed(project.playwright(...specs, "--workers=1"));
  });

  describe("an error changes nothing", () => {
    beforeAll(() => project.commit());

    async function expectRejected(words, message) {
      const before = await statusOf(project);
      expect(await generate(words)).toEqual(fails(message));
      expect(await statusOf(project)).toBe(before);
    }

    function change(file, edit) {
      const text = project.read(file);
      project.write(file, edit(text));
      onTestFinished(() => project.write(file, text));
    }

    test.each([
      ["resource ../books a:line", "Start with a letter"],
      ["resource Books a:line", "server/books exists already"],
      ["resource sessions a:line", "a table or an index sessions"],
      ["resource audit a:line", "server/router.ts has a router audit"],
      ["resource dashboard a:line", "has a route dashboard"],
      ["resource members a:line --owner org", "has a route members"],
      ["resource class a:line", "reserved in JavaScript"],
      ["resource values a:line", "reserved in SQL"],
      ["resource passkeys a:line", "reserved for the starter"],
      ["resource pens a:line --owner nobody", "user or org"],
      ["resource pens case:ref:cases", "not another generated resource"],
      ["resource pens class:ref", "must have the same --owner"],
      ["listener", "Give the new listener a name of its own"],
      ["listener create-profile", "has something called createProfile"],
      ["listener --event Nothing", "The events are"],
      // These show only once the files are written. The export has a part called activity.
      ["resource invitation a:line", "Two features have invitation in their routers"],
      ["resource activity a:line", "activity"],
    ])("%s", async (words, message) => {
      await expectRejected(words, message);
      expect(project.has("server/activity")).toBe(false);
    });

    test("with a change to the schema that has no migration", async () => {
      change("server/shelves/schema.ts", (it) => it.replace("title:", 'more: text("more"), $&'));
      await expectRejected("resource pens a:line", "npm run db:generate");
    });

    test("when the migration cannot be written", async () => {
      change("drizzle/meta/_journal.json", () => "{");
      await expectRejected("resource pens a:line --owner org", "Nothing was changed.");
    });

    test("without organisations", async () => {
      change("server/orgs/guards.ts", String);
      rmSync(`${project.root}/server/orgs/guards.ts`);
      await expectRejected("resource pens a:line --owner org", "feature:add -- organizations");
    });
  });
});
