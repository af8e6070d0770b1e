// A person's whole life in a directory, as the vendors send it.
import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { moveAddress } from "../../account/tests/changes.ts";
import { startWithGroups } from "./vendor.ts";

/** Ann has logged in, and is an admin by her group. */
async function start(subjectOf = (_email) => "lasting") {
  const world = await startWithGroups();
  const { acme, vendor, map } = world;
  const as = (name) => ({ email: acme.at(name), subject: subjectOf(acme.at(name)) });
  const id = await vendor.add(acme.at("ann"), { externalId: "1" });
  const admins = await map(await vendor.addGroup("Admins", [id]), "ADMIN");
  const update = (value) => vendor.patch(`/Users/${id}`, { op: "replace", value });
  return { ...world, as, id, admins, update, ann: await acme.logIn(as("ann")) };
}

test("after a rename that changes the subject, she confirms once and keeps her account", async () => {
  const { app, acme, orgId, as, update, ann } = await start((email) => email);
  await update({ userName: acme.at("new") });
  const client = app.client();
  expect(await outcome(acme.pass(client, as("new")))).toBe("SSO_LINK_REQUIRED");
  await client.api.sso.finish.mutate({ orgId, token: await app.linkToken(ann.email, "finish") });
  expect([(await acme.logIn(as("new"))).id, await acme.roleOf(ann.email)]).toEqual([
    ann.id,
    "ADMIN",
  ]);
  expect(await count("identities")).toBe(2);
});

test("a rename to a domain that is not verified opens no account", async () => {
  const { acme, update } = await start();
  await update({ userName: "ann@example.com" });
  expect((await refusal(acme.logIn("ann@example.com"))).problem).toBe("domain");
});

test("whoever gets her old email after a rename does not get her account", async () => {
  const { acme, vendor, as, update } = await start((email) => email);
  await update({ userName: acme.at("new") });
  await vendor.add(acme.at("ann"));
  expect((await refusal(acme.logIn(as("ann")))).problem).toBe("directory");
});

test("a suspension changes no group, so she returns with the role that her groups give then", async () => {
  const { acme, vendor, as, id, admins, move, ann } = await start();
  async function suspend(meanwhile?) {
    await vendor.setActive(id, false);
    await meanwhile?.();
    await vendor.setActive(id, true);
    await acme.logIn(as("ann"));
    return acme.roleOf(ann.email);
  }
  expect(await suspend()).toBe("ADMIN");
  expect(await suspend(() => move("remove", admins, id))).toBe("MEMBER");
  expect(await suspend(() => move("add", admins, id))).toBe("ADMIN");
});

test("a role that she is given just after her group is unmapped stays", async () => {
  const { app, acme, owner, orgId, admins, ann } = await start();
  await owner.api.scim.mapGroup.mutate({ orgId, groupId: admins, role: null });
  await owner.api.member.updateRole.mutate({ orgId, userId: ann.id, role: "VIEWER" });
  await app.settle();
  expect(await acme.roleOf(ann.email)).toBe("VIEWER");
});

test("unmapping her group demotes her, also if an earlier release gave her its role", async () => {
  const { acme, map, admins, ann } = await start();
  await query("update scim_users set base_role = null");
  await map(admins, null);
  expect(await acme.roleOf(ann.email)).toBe("MEMBER");
});

test("moved to the viewers and soft-deleted by Entra, she is restored as a viewer", async () => {
  const { acme, vendor, as, id, admins, map, move, update, ann } = await start();
  await map(await vendor.addGroup("Viewers", [id]), "VIEWER");
  await move("remove", admins, id);
  await update({ userName: "0f".repeat(16) + ann.email, active: false });
  expect((await refusal(acme.logIn(as("ann")))).problem).toBe("directory");
  await update({ userName: ann.email, active: true });
  expect([(await acme.logIn(as("ann"))).id, await acme.roleOf(ann.email)]).toEqual([
    ann.id,
    "VIEWER",
  ]);
});

test.each(["deactivated", "deleted"])(
  "%s and added under a new name, she keeps her account and not her role",
  async (how) => {
    const { acme, vendor, as, id, ann } = await start();
    await (how === "deleted" ? vendor.send("DELETE", `/Users/${id}`) : vendor.setActive(id, false));
    const next = await vendor.add(acme.at("new"), { externalId: "1" });
    expect([(await acme.logIn(as("new"))).id, await acme.roleOf(ann.email)]).toEqual([
      ann.id,
      "MEMBER",
    ]);
    await vendor.setActive(next, false);
    expect(await acme.roleOf(ann.email)).toBeUndefined();
  },
);

test("with two entries, she loses the role of the one that goes, and stays by the other", async () => {
  const { acme, vendor, id, ann } = await start();
  await vendor.add("second", { emails: [{ value: ann.email }] });
  await vendor.send("DELETE", `/Users/${id}`);
  expect(await acme.roleOf(ann.email)).toBe("MEMBER");
});

test("when Okta reuses her entry for a new person, they get an account of their own", async () => {
  const { app, acme, vendor, id, update, ann } = await start();
  await moveAddress(app, ann, "private@example.com");
  await vendor.setActive(id, false);
  // Until then, the email is reserved for her.
  app.advance(31 * DAY);
  await vendor.setActive(id, true);
  await update({ externalId: "2" });
  const newcomer = await acme.logIn({ email: acme.at("ann"), subject: "another" });
  expect([newcomer.id === ann.id, await acme.roleOf(newcomer.email)]).toEqual([false, "MEMBER"]);
});

test("once the company stops using SCIM, a leaver is told that she needs an invitation", async () => {
  const { acme, owner, orgId, vendor, as, id } = await start();
  await vendor.setActive(id, false);
  const { tokens } = await owner.api.scim.get.query({ orgId });
  await owner.api.scim.revokeToken.mutate({ orgId, tokenId: tokens[0].id });
  expect((await refusal(acme.logIn(as("ann")))).problem).toBe("removed");
});

test("a removal in another standard's form is applied or rejected, and never ignored", async () => {
  const { acme, vendor, id, admins, ann } = await start();
  const value = [{ value: id, operation: "delete" }];
  const answer = await vendor.patch(`/Groups/${admins}`, { op: "add", path: "members", value });
  expect([answer.code, answer.detail]).toEqual([400, expect.stringContaining('"remove"')]);
  await vendor.patch(`/Users/${id}`, { op: "replace", path: "/active", value: false });
  expect(await acme.roleOf(ann.email)).toBeUndefined();
});
