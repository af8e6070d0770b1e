import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { countRowsRead } from "#test/bindings.ts";
import { query } from "#test/storage.ts";
import { signUpAdmin } from "./boss.ts";

test("an admin finds users by their domain, in pages, and by id", async () => {
  const app = new TestApp();
  const { admin } = (await signUpAdmin(app)).api;
  const [ann, bob] = [
    await app.signUp({ email: "ann@acme.com" }),
    await app.signUp({ email: "bob@acme.com" }),
  ];
  const first = await admin.searchUsers.query({ query: " @ACME.com", limit: 1 });
  const second = await admin.searchUsers.query({ query: "@acme.com", cursor: first.nextCursor });
  expect([...first.items, ...second.items].map((it) => it.id)).toEqual([ann.id, bob.id]);
  expect((await admin.searchUsers.query({ query: bob.id })).items).toMatchObject([{ id: bob.id }]);
});

test("what an impersonator tried is listed in words", async () => {
  const app = new TestApp();
  const [boss, ann] = [await signUpAdmin(app), await app.signUp()];
  await boss.api.admin.impersonate.mutate({ userId: ann.id, reason: "Asked" });
  await boss.api.profile.update.mutate({ name: "Ann" });
  expect((await ann.api.audit.list.query()).items[0].detailLabel).toBe("Profile");
});

test("a search by domain and status reads a bounded number of users, and misses none", async () => {
  const app = new TestApp();
  const { admin } = (await signUpAdmin(app)).api;
  // The first 30,000 take turns: verified at acme.com, and unverified elsewhere.
  await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 30001)
    insert into identities (id, email, security_stamp, created_at, email_verified_at, is_banned)
    select n, printf('u%05d@%s.com', n, iif(n % 2, 'acme', 'other')), 's', 0,
      iif(n % 2 and n < 30001, 1, null), n = 30001 from numbers`);
  for (const [status, mostPages] of [
    ["banned", 1],
    ["unverified", 8],
  ]) {
    const pages = [];
    while (pages.at(-1)?.nextCursor !== null) {
      const input = { query: "@acme.com", status, cursor: pages.at(-1)?.nextCursor };
      const search = async () => pages.push(await admin.searchUsers.query(input));
      expect(await countRowsRead(app, search)).toBeLessThan(7000);
    }
    expect(pages.flatMap((it) => it.items)).toMatchObject([{ id: "30001" }]);
    expect(pages.length).toBeLessThanOrEqual(mostPages);
  }
});
