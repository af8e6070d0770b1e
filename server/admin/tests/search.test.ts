import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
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
