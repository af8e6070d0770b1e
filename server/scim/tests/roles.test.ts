import { expect, test } from "vitest";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { seatLimit } from "../../orgs/membership-rules.ts";
import { startWithGroups as start } from "./vendor.ts";

test("a member has the highest role of their groups, and the usual one when they leave those", async () => {
  const { acme, vendor, map, move } = await start();
  const email = acme.at("ann");
  const id = await vendor.add(email);
  const [viewers, admins] = [
    await map(await vendor.addGroup("Viewers", [id]), "VIEWER"),
    await map(await vendor.addGroup("Admins"), "ADMIN"),
  ];
  const roles = [];
  for (const step of [
    () => acme.logIn(email),
    () => move("add", admins, id),
    () => move("remove", admins, id),
    () => map(viewers, "ADMIN"),
    () => map(viewers, null),
    () => move("add", admins, id),
    () => vendor.send("DELETE", `/Groups/${admins}`),
  ]) {
    await step();
    roles.push(await acme.roleOf(email));
  }
  expect(roles).toEqual(["VIEWER", "ADMIN", "VIEWER", "ADMIN", "MEMBER", "ADMIN", "MEMBER"]);
});

test("no group makes or unmakes an owner, and one with no role changes nobody's", async () => {
  const { acme, owner, vendor, map } = await start();
  const admin = await acme.invite(acme.at("admin"), "ADMIN");
  await vendor.addGroup("Everyone", [await vendor.add(admin.email)]);
  const groupId = await map(
    await vendor.addGroup("Bosses", [await vendor.add(owner.email)]),
    "VIEWER",
  );
  expect(await outcome(map(groupId, "OWNER"))).toBe("INVALID_INPUT");
  await acme.logIn(
    (
      await vendor.get(
        `/Users/${await vendor.add(acme.at("ann"), { roles: [{ value: "OWNER" }] })}`,
      )
    ).userName,
  );
  expect(
    await Promise.all([owner.email, admin.email, acme.at("ann")].map((it) => acme.roleOf(it))),
  ).toEqual(["OWNER", "ADMIN", "MEMBER"]);
});

test("seats apply, and the activity says whose role could not change", async () => {
  const { acme, owner, orgId, vendor, map } = await start({
    extensions: [seatLimit(() => 11, ["ADMIN"])],
  });
  const ids = [];
  for (let at = 0; at < 12; at++) {
    ids.push(await vendor.add(acme.at(`u${at}`)));
    await acme.logIn(acme.at(`u${at}`));
  }
  await map(await vendor.addGroup("Admins", [...ids, await vendor.add(acme.at("late"))]), "ADMIN");
  expect(await query("select 1 from memberships where role = 'ADMIN'")).toHaveLength(11);
  expect((await owner.api.org.listActivity.query({ orgId })).items[0].label).toContain(
    "could not change the role",
  );
  expect(await outcome(acme.logIn(acme.at("late")))).toBe("LIMIT_REACHED");
});

test("someone who leaves a group just after its role is taken away does not keep that role", async () => {
  const { app, acme, owner, orgId, vendor, map, move } = await start();
  const id = await vendor.add(acme.at("ann"));
  const groupId = await map(await vendor.addGroup("Admins", [id]), "ADMIN");
  await acme.logIn(acme.at("ann"));
  await owner.api.scim.mapGroup.mutate({ orgId, groupId, role: null });
  await move("remove", groupId, id);
  await app.settle();
  expect(await acme.roleOf(acme.at("ann"))).toBe("MEMBER");
});

test("a demotion that a deletion overtakes is made once the organisation is restored", async () => {
  const { app, acme, owner, orgId, vendor, map, move } = await start();
  const id = await vendor.add(acme.at("ann"));
  const admins = await map(await vendor.addGroup("Admins", [id]), "ADMIN");
  await acme.logIn(acme.at("ann"));
  app.before(/^select id, user_id as userId/, () => owner.api.org.delete.mutate({ orgId }));
  await move("remove", admins, id);
  await app.settle();
  await owner.api.org.restore.mutate({ orgId });
  expect(await acme.roleOf(acme.at("ann"))).toBe("ADMIN");
  app.advance(15 * 60);
  await app.settle();
  expect(await acme.roleOf(acme.at("ann"))).toBe("MEMBER");
});
