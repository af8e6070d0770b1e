import { afterEach, expect, test } from "vitest";
import { identities } from "#server/auth/schema.ts";
import { DAY, TestApp } from "#test/app.ts";
import { countRowsRead } from "#test/bindings.ts";
import { count, query } from "#test/storage.ts";
import { isCascadeSmall, shrinkCascade } from "../cascade/cascade.ts";

const made: string[] = [];

/** A table of an app's own. `references` gives each column's. */
async function createTable(name, references) {
  made.unshift(name);
  const columns = Object.entries(references).map(([column, to]) => {
    return `${column} ${String(to).startsWith("identities") ? "text" : "integer"} references ${to}`;
  });
  await query(`create table ${name} (id integer primary key, ${columns})`);
  for (const column of Object.keys(references))
    await query(`create index ${name}_${column} on ${name} (${column})`);
}

afterEach(async () => {
  for (const name of made.splice(0)) await query(`drop table ${name}`);
});

const USER = "identities(id) on delete cascade";
const fill = (table, values, rows) =>
  query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows})
    insert into ${table} select ${values} from numbers`);

async function erase(app, user) {
  await user.api.account.delete.mutate();
  await app.settle();
  app.advance(31 * DAY);
  await app.sweep();
}

// D1 itself cannot delete from a table with more than ten levels of cascades below it.
test.each([
  ["cascade", 8],
  ["restrict", 80],
])(
  "a user's rows in 80 nested tables are erased, with on delete %s, and nobody else's",
  async (action, levels) => {
    const app = new TestApp();
    for (let at = 0; at < 80; at++) {
      const parent = at % levels > 0 && { parent_id: `nested${at - 1}(id) on delete ${action}` };
      await createTable(`nested${at}`, { user_id: USER, ...parent });
    }
    const [ann, bob] = [await app.signUp(), await app.signUp()];
    for (let at = 0; at < 80; at++)
      await fill(
        `nested${at}`,
        `n, iif(n = 1, '${bob.id}', '${ann.id}')${at % levels ? ", n" : ""}`,
        10,
      );
    await erase(app, ann);
    expect(await query("select id from identities")).toEqual([{ id: bob.id }]);
    expect([await count("nested0"), await count("nested79")]).toEqual([1, 1]);
  },
);

test("a chain of replies that is longer than a batch is erased", async () => {
  const app = new TestApp();
  await createTable("posts", { user_id: USER, parent_id: "posts(id) on delete cascade" });
  const ann = await app.signUp();
  await fill("posts", `n, iif(n = 1, '${ann.id}', null), nullif(n - 1, 0)`, 700);
  await erase(app, ann);
  expect([await count("identities"), await count("posts")]).toEqual([0, 0]);
});

test("finding a batch reads no more among 20,000 nested rows than among 2,000", async () => {
  const app = new TestApp();
  await createTable("posts", { user_id: USER });
  await createTable("likes", { post_id: "posts(id) on delete cascade" });
  const ann = await app.signUp();
  await app.settle();
  const reads = [];
  for (const more of [2000, 18_000]) {
    await fill("posts", `null, '${ann.id}'`, more);
    reads.push(await countRowsRead(app, () => isCascadeSmall(app.container(), identities, ann.id)));
  }
  expect(reads[1]).toBe(reads[0]);
});

test("a row of someone else's that takes a freed rowid is kept", async () => {
  const app = new TestApp();
  await createTable("posts", { user_id: USER });
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  await app.settle();
  await fill("posts", `n, '${ann.id}'`, 600);
  app.before(/delete from "posts"/, async () => {
    await query("delete from posts");
    await fill("posts", `null, '${bob.id}'`, 5);
  });
  expect(await shrinkCascade(app.container(), identities, ann.id)).toBe(true);
  expect(await count("posts")).toBe(5);
});
