// One rule says who is a member, and as what, by every way in and with every timing.
import { expect, test } from "vitest";
import { outcome, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { MemberJoinedEvent, MemberRoleChangedEvent } from "../../orgs/events.ts";
import { membershipRules } from "../../orgs/membership-rules.ts";
import { forbidden } from "../../platform/errors.ts";
import { on } from "../../platform/events.ts";
import { startWithGroups as start } from "./vendor.ts";

/** For each D1 call of `first` in turn, it runs all of `second` just before that call. The last time, after all. */
async function atEveryTiming(app, prepare) {
  for (let timing = 0, isLast = false; !isLast; timing++) {
    const { first, second, check } = await prepare(`p${timing}`);
    await app.settle();
    let calls = 0;
    let meanwhile;
    app.intercept = async (call) => {
      if (call.binding === "d1" && calls++ === timing) await (meanwhile = second());
      return call.run();
    };
    const result = await outcome(first());
    app.intercept = (call) => call.run();
    isLast = !meanwhile;
    await (meanwhile ?? second());
    await app.settle();
    await check(result, `timing ${timing}`);
  }
}

const inviteOnly = ({ acme, app, owner, orgId }, email, role) =>
  owner.api.invitation.create
    .mutate({ orgId, email: email.includes("@") ? email : acme.at(email), role })
    .then((it) => app.linkToken(it.email, "invitations"));

test("leaving the admins' group during a first login holds, and the login succeeds", async () => {
  const { app, acme, vendor, map, move } = await start();
  const admins = await map(await vendor.addGroup("Admins"), "ADMIN");
  await atEveryTiming(app, async (name) => {
    const [client, id] = [app.client(), await vendor.add(acme.at(name))];
    await move("add", admins, id);
    const answer = await acme.deliver(await acme.ask(client, acme.at(name)));
    return {
      first: () => acme.complete(client, { query: answer }),
      second: () => move("remove", admins, id),
      check: async (result, when) =>
        expect([result, await acme.roleOf(acme.at(name))], when).toEqual(["OK", "MEMBER"]),
    };
  });
});

test.each(["acceptance", "directory's call"])(
  "someone who is added as inactive while they accept is no member, if the %s is overtaken",
  async (overtaken) => {
    const config = { throttle: { invitationsPerUser: { max: 100 } } };
    const world = await start({ config });
    const { app, acme, vendor } = world;
    await atEveryTiming(app, async (name) => {
      const user = await app.signUp({ email: acme.at(name) });
      const token = await inviteOnly(world, name, "ADMIN");
      const acts = [
        () => outcome(user.api.invitation.accept.mutate({ token })),
        () => vendor.add(user.email, { active: false }),
      ];
      const [first, second] = overtaken === "acceptance" ? acts : acts.toReversed();
      const check = async (result, when) =>
        expect([result, await acme.roleOf(user.email)], when).toEqual(["OK", undefined]);
      return { first, second, check };
    });
  },
);

test("a call that changes nothing repairs a role, a membership, and a demotion that a rule rejected", async () => {
  let isFrozen = false;
  const rule = membershipRules.add({
    beforeRoleChange() {
      if (isFrozen) throw forbidden("Not now.");
    },
  });
  const { acme, orgId, vendor, map, move } = await start({ extensions: [rule] });
  const email = acme.at("ann");
  const id = await vendor.add(email);
  const admins = await map(await vendor.addGroup("Admins", [id]), "ADMIN");
  const ann = await acme.logIn(email);
  const repeats = [() => vendor.setActive(id, true), () => move("add", admins, id)];
  for (const repeat of [...repeats, () => acme.logIn(email)]) {
    await query("update memberships set role = 'VIEWER' where user_id = ?", ann.id);
    await repeat();
    expect(await acme.roleOf(email)).toBe("ADMIN");
  }
  for (const repeat of [() => vendor.setActive(id, true), () => move("remove", admins, id)]) {
    await move("add", admins, id);
    isFrozen = true;
    await move("remove", admins, id);
    isFrozen = false;
    expect(await acme.roleOf(email)).toBe("ADMIN");
    await repeat();
    expect(await acme.roleOf(email)).toBe("MEMBER");
    await query("update memberships set role = 'ADMIN' where user_id = ?", ann.id);
    await repeat();
    expect(await acme.roleOf(email)).toBe("MEMBER");
  }
  await vendor.setActive(id, false);
  await query("insert into memberships values (?, ?, 'MEMBER', 0)", orgId, ann.id);
  await vendor.setActive(id, false);
  expect(await acme.roleOf(email)).toBeUndefined();
});

test("a group's role wins over an invitation by either way in, and over a change by hand", async () => {
  const joined = [];
  const extensions = [on(MemberJoinedEvent, (it) => joined.push(it.role), "seen")];
  const world = await start({ extensions });
  const { acme, owner, orgId, vendor, map } = world;
  const ids = [await vendor.add(acme.at("ann")), await vendor.add(acme.at("bob"))];
  await map(await vendor.addGroup("Viewers", ids), "VIEWER");
  await inviteOnly(world, "ann", "ADMIN");
  await acme.logIn(acme.at("ann"));
  const bob = await acme.invite(acme.at("bob"), "ADMIN");
  expect([await acme.roleOf(acme.at("ann")), await acme.roleOf(bob.email), ...joined]).toEqual(
    Array(4).fill("VIEWER"),
  );
  const give = (role) =>
    outcome(owner.api.member.updateRole.mutate({ orgId, userId: bob.id, role }));
  expect([await give("ADMIN"), await give("OWNER"), await give("VIEWER")]).toEqual([
    "FORBIDDEN",
    "OK",
    "OK",
  ]);

  await query("delete from scim_tokens");
  expect(await give("ADMIN"), "with no directory in charge").toBe("OK");
});

test("a role that was set by hand before the upgrade stays, until their groups change", async () => {
  const { acme, vendor, map, move } = await start();
  const id = await vendor.add(acme.at("ann"));
  const admins = await map(await vendor.addGroup("Admins", [id]), "ADMIN");
  const ann = await acme.logIn(acme.at("ann"));
  await query("update memberships set role = 'VIEWER' where user_id = ?", ann.id);
  await query("update scim_users set base_role = null");
  await vendor.setActive(id, true);
  await move("add", admins, id);
  await acme.logIn(ann.email);
  expect(await acme.roleOf(ann.email)).toBe("VIEWER");
  await move("remove", admins, id);
  expect(await acme.roleOf(ann.email)).toBe("MEMBER");
});

test("a mapping says how many it would demote", async () => {
  const { acme, owner, orgId, vendor, map } = await start();
  const ids = [await vendor.add(owner.email), await vendor.add(acme.at("absent"))];
  for (const [name, role] of Object.entries({ a: "ADMIN", b: "ADMIN", c: "MEMBER", d: "VIEWER" }))
    ids.push(await vendor.add((await acme.invite(acme.at(name), role)).email));
  const admins = await map(await vendor.addGroup("Admins", [ids[2]]), "ADMIN");
  const all = await vendor.addGroup("All", ids);
  const demoted = async (groupId, role) =>
    (await owner.api.scim.previewMapping.query({ orgId, groupId, role })).demoted;
  const counts = ["ADMIN", "MEMBER", "VIEWER", null].map((role) => demoted(all, role));
  expect(await Promise.all([...counts, demoted(admins, null)])).toEqual([0, 1, 2, 0, 1]);
});

test("an invitation admits someone whom the directory does not list, by either way in", async () => {
  const world = await start();
  const { acme } = world;
  expect((await refusal(acme.logIn(acme.at("ann")))).problem).toBe("directory");
  await inviteOnly(world, "ann", "ADMIN");
  const people = [await acme.logIn(acme.at("ann")), await acme.invite(acme.at("bob"), "ADMIN")];
  for (const { email } of people) expect(await acme.roleOf(email)).toBe("ADMIN");
});

test("a guest whom the directory listed and deleted is a guest again when invited", async () => {
  const { acme, owner, orgId, vendor } = await start();
  await acme.set("require", { isRequired: true });
  const guest = await acme.invite("guest@example.com");
  await vendor.send("DELETE", `/Users/${await vendor.add(guest.email)}`);
  await acme.invite(guest.email, "MEMBER", guest);
  const { items } = await owner.api.member.list.query({ orgId, query: guest.email });
  expect([await acme.entry(guest), items[0].isGuest]).toEqual(["OK", true]);
});

test("1,000 changed roles read a few rows each, and no job passes the Free plan's 50 calls", async () => {
  let events = 0;
  const extensions = [on(MemberRoleChangedEvent, () => (events += 1), "seen")];
  const { app, owner, orgId, vendor } = await start({ extensions });
  const groupId = await vendor.addGroup("All");
  const numbers = "with recursive n(i) as (select 1 union all select i + 1 from n where i < 1000)";
  await query(
    `${numbers} insert into identities (id, email, security_stamp, created_at)
      select 'u' || i, i || '@example.com', '', 0 from n`,
  );
  await query(`${numbers} insert into memberships select ?, 'u' || i, 'MEMBER', 0 from n`, orgId);
  await query(
    `${numbers} insert into scim_users (id, org_id, position, name_key, attributes, is_active, user_id, version, created_at, updated_at)
      select i, ?, i, i, '{}', 1, 'u' || i, 1, 0, 0 from n`,
    orgId,
  );
  await query("insert into scim_group_members select ?, id from scim_users", groupId);
  await app.settle();
  await owner.api.scim.mapGroup.mutate({ orgId, groupId, role: "VIEWER" });

  let [rows, calls, mostCalls] = [0, 0, 0];
  app.intercept = async (call) => {
    if (call.binding !== "d1") return call.run();
    calls++;
    // `raw` gives no count, and only selects and a job's claim use it.
    const isRaw = call.method === "raw";
    const counted = isRaw && call.text.startsWith("select") ? await call.statements[0].all() : [];
    const result = await call.run();
    for (const { meta } of [isRaw ? counted : result].flat()) rows += meta.rows_read;
    return result;
  };
  for (let done = 0, queued; (queued = await app.finishRequests())[done]; done++) {
    calls = 0;
    await app.deliver([queued[done]]);
    await app.finishRequests();
    mostCalls = Math.max(mostCalls, calls);
  }
  expect(await query("select 1 from memberships where role = 'VIEWER'")).toHaveLength(1000);
  expect(events).toBe(1000);
  expect(rows / 1000).toBeLessThan(60);
  expect(mostCalls).toBeLessThanOrEqual(50);
}, 120_000);
