import { expect, test } from "vitest";
import { MemberRemovedEvent, OrgDeletionRequestedEvent } from "#server/orgs/events.ts";
import { createTeam } from "#server/orgs/tests/team.ts";
import { on } from "#server/platform/events.ts";
import { DAY, TestApp } from "#test/app.ts";
import { count } from "#test/storage.ts";

test("the export has the user's organisations", async () => {
  const { owner } = await createTeam(new TestApp());
  expect(await owner.api.account.export.query()).toMatchObject({
    activity: expect.arrayContaining([expect.objectContaining({ action: "org.created" })]),
    organizations: [{ name: "Acme", role: "OWNER" }],
  });
});

test("an erasure tells listeners which organisations lost a member", async () => {
  const seen = [];
  const app = new TestApp({ extensions: [on(MemberRemovedEvent, (it) => seen.push(it), "seats")] });
  const { add, orgId } = await createTeam(app);
  const ann = await add("MEMBER");
  await ann.api.account.delete.mutate();
  app.advance(30 * DAY);
  await app.sweep();
  expect(seen).toMatchObject([{ orgId, userId: ann.id }]);
});

test("an organisation that goes with its only member is closed a day before its rows go", async () => {
  const seen = [];
  const cancel = on(OrgDeletionRequestedEvent, (it) => seen.push(it), "cancel");
  const app = new TestApp({ extensions: [cancel] });
  const { owner, orgId } = await createTeam(app);
  await owner.api.account.delete.mutate();
  app.advance(30 * DAY);
  await app.sweep();
  const eraseAt = new Date(app.now + DAY * 1000).toISOString();
  expect(seen).toMatchObject([{ orgId, userId: owner.id, eraseAt }]);
  expect([await count("identities"), await count("organizations")]).toEqual([0, 1]);
  app.advance(DAY);
  await app.sweep();
  expect(await count("organizations")).toBe(0);
});

test("a deletion names ten of the organisations that it erases, and counts the rest", async () => {
  const { api } = await new TestApp().signUp({ isVerified: true });
  const listErased = async () => (await api.account.listLosses.query()).erasure;
  for (let at = 0; at < 10; at++) await api.org.create.mutate({ name: `Acme ${at}` });
  const named = await listErased();
  expect(named).toEqual(Array(10).fill(expect.stringContaining("Acme")));
  for (const name of ["Acme 10", "Acme 11"]) await api.org.create.mutate({ name });
  expect((await listErased()).slice(9)).toEqual([expect.stringContaining("Acme"), "And 2 others"]);
});
