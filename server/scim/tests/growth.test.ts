import { expect, test } from "vitest";
import { count } from "#test/storage.ts";
import { measureErasure, measureEverydayWork, startCrowd } from "./crowd.ts";
import { asMembers } from "./vendor.ts";

const people = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => `p${from + at}`);

// `npm run test:deep` has the larger pair.
const SMALL = import.meta.env.VITE_DEEP ? 5000 : 1000;

test("with ten times the members, everyday work reads no more rows", async () => {
  const [small, large] = [await measureEverydayWork(SMALL), await measureEverydayWork(SMALL * 10)];
  const grew = Object.keys(small).filter((name) => large[name] > small[name] * 1.2);
  // That one deletes each member's link.
  expect(grew).toEqual(["remove the provider"]);
  expect(large[grew[0]] / small[grew[0]]).toBeLessThanOrEqual(12);
}, 180_000);

test("erasing ten times the members reads at most twelve times the rows", async () => {
  const [small, large] = [await measureErasure(SMALL), await measureErasure(SMALL * 10)];
  expect([small.left, large.left]).toEqual([0, 0]);
  expect(large.rowsRead / small.rowsRead).toBeLessThanOrEqual(12);
}, 180_000);

test("65,000 members go into a mapped group, and out again, in a few dozen calls", async () => {
  const { app, owner, orgId, vendor } = await startCrowd(65_000, 30);
  const groupId = await vendor.addGroup("All");
  await owner.api.scim.mapGroup.mutate({ orgId, groupId, role: "VIEWER" });
  for (const [method, code, listed, viewers] of [
    ["PUT", 200, 65_000, 30],
    ["DELETE", 204, 0, 0],
  ]) {
    const body = { displayName: "All", members: asMembers(people(1, listed)) };
    const { d1 } = await app.roundTrips(async () => {
      expect((await vendor.send(method, `/Groups/${groupId}`, body)).code).toBe(code);
      await app.finishRequests();
    });
    expect(d1).toBeLessThan(48);
    expect(await count("scim_group_members")).toBe(listed);
    await app.settle();
    expect(await count("memberships where role = 'VIEWER'")).toBe(viewers);
  }
}, 180_000);

test.each([
  ["before its first commit", 2, 0],
  ["between its commits", 6000, 1],
])("a PUT that another overtakes %s leaves the other's list", async (_, size, commits) => {
  const { app, vendor } = await startCrowd(size + 1, 1);
  const id = await vendor.addGroup("Team");
  const put = async (ids) =>
    (await vendor.send("PUT", `/Groups/${id}`, { displayName: "Team", members: asMembers(ids) }))
      .code;
  let seen = 0;
  app.intercept = async (call) => {
    if (call.text.includes('insert into "scim_group_members"') && seen++ === commits)
      expect(await put(["p1"])).toBe(200);
    return call.run();
  };
  expect(await put(people(2, size + 1))).toBe(503);
  expect(await vendor.membersOf(id)).toEqual(["p1"]);
  expect(await put(["p2"])).toBe(200);
  expect(await vendor.membersOf(id)).toEqual(["p2"]);
});
