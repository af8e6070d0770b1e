import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { forbidden } from "#server/platform/errors.ts";
import { TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { orgDeletionChecks } from "../deletion.ts";
import { membershipRules, seatLimit } from "../membership-rules.ts";
import { createTeam, makeSiteAdmin } from "./team.ts";

test("open invitations take seats, under a race too, and sending one again takes no second seat", async () => {
  const { owner, orgId } = await createTeam(
    new TestApp({ extensions: [seatLimit(() => sql`select 3`)] }),
  );
  const invite = (email) => owner.api.invitation.create.mutate({ orgId, email, role: "MEMBER" });
  expect(await race(5, (at) => invite(`new${at}@example.com`))).toEqual({
    OK: 2,
    LIMIT_REACHED: 3,
  });
  const [{ email }] = await query("select email from invitations");
  expect(await outcome(invite(email))).toBe("OK");
});

test("after the limit is lowered, only as many join as fit, and members keep their seats", async () => {
  let seats = 9;
  const app = new TestApp({ extensions: [seatLimit(() => seats)] });
  const { owner, orgId, invite, add } = await createTeam(app);
  const member = await add("MEMBER");
  const invited = [await app.signUp(), await app.signUp(), await app.signUp()];
  const links = await Promise.all(invited.map((it) => invite(it.email)));
  seats = 3;
  const accept = (at) => invited[at].api.invitation.accept.mutate(links[at]);
  expect(await race(3, accept)).toEqual({ OK: 1, LIMIT_REACHED: 2 });
  seats = 1;
  const input = { orgId, userId: member.id, role: "VIEWER" };
  expect(await outcome(owner.api.member.updateRole.mutate(input))).toBe("OK");
});

test("a limit on some roles applies to a change of role", async () => {
  const app = new TestApp({ extensions: [seatLimit(() => 1, ["ADMIN"])] });
  const { owner, orgId, add } = await createTeam(app);
  const members = [await add("MEMBER"), await add("MEMBER")];
  const promote = (at) =>
    owner.api.member.updateRole.mutate({ orgId, userId: members[at].id, role: "ADMIN" });
  expect(await race(2, promote)).toEqual({ OK: 1, LIMIT_REACHED: 1 });
});

test("a promotion does not take the seat that an invitation holds", async () => {
  const app = new TestApp({ extensions: [seatLimit(() => 1, ["ADMIN"])] });
  const { owner, orgId, add } = await createTeam(app);
  const input = { orgId, userId: (await add("MEMBER")).id, role: "ADMIN" };
  await owner.api.invitation.create.mutate({ orgId, email: "new@example.com", role: "ADMIN" });
  expect(await outcome(owner.api.member.updateRole.mutate(input))).toBe("LIMIT_REACHED");
});

test("every rule applies, to an owner whom an admin names too", async () => {
  const refuses = membershipRules.add({ beforeJoin: () => Promise.reject(forbidden("Closed.")) });
  const app = new TestApp({ extensions: [seatLimit(() => 9), refuses] });
  const { owner, orgId, add } = await createTeam(app);
  expect(await outcome(add("MEMBER"))).toBe("FORBIDDEN");
  const [admin, heir] = [
    await app.signUp({ isVerified: true }),
    await app.signUp({ isVerified: true }),
  ];
  await makeSiteAdmin(app, admin);
  await query("update identities set is_banned = 1 where id = ?", owner.id);
  await expect(admin.api.org.appointOwner.mutate({ orgId, email: heir.email })).rejects.toThrow(
    "Closed.",
  );
});

test("a member whose role is no longer declared counts as the lowest, and can be changed", async () => {
  const { owner, orgId, add } = await createTeam(new TestApp());
  const member = await add("ADMIN");
  await query("update memberships set role = 'GONE' where user_id = ?", member.id);
  expect([
    await outcome(member.api.org.get.query({ orgId })),
    await outcome(member.api.invitation.list.query({ orgId })),
    await outcome(owner.api.member.remove.mutate({ orgId, userId: member.id })),
  ]).toEqual(["OK", "FORBIDDEN", "OK"]);
});

test("a banned member frees their seat, and is back after the ban even if it has been filled", async () => {
  const app = new TestApp({ extensions: [seatLimit(() => 2)] });
  const { orgId, add, invite } = await createTeam(app);
  const ann = await add("MEMBER");
  expect(await outcome(invite("new@example.com"))).toBe("LIMIT_REACHED");
  await query("update identities set is_banned = 1 where id = ?", ann.id);
  await add("MEMBER");
  await query("update identities set is_banned = 0");
  expect(await outcome((await app.logIn(ann.email)).api.org.get.query({ orgId }))).toBe("OK");
  expect(await outcome(invite("new@example.com"))).toBe("LIMIT_REACHED");
});

test.each(["MEMBER", "OWNER"])(
  "a leaving %s frees their seat, and gets it back only if it is still free",
  async (role) => {
    const app = new TestApp({ extensions: [seatLimit(() => 3)] });
    const { owner, orgId, add } = await createTeam(app);
    const leavers = [await add(role), await add(role)];
    await leavers[0].api.org.create.mutate({ name: "Their own" });
    for (const it of leavers) await it.api.account.delete.mutate();
    await add("MEMBER");
    const back = await Promise.all(leavers.map((it) => app.logIn(it.email)));
    for (const it of back.toReversed()) await it.api.account.cancelDeletion.mutate();
    const access = back.map((it) => outcome(it.api.org.get.query({ orgId })));
    expect(await Promise.all(access)).toEqual(["NOT_FOUND", "OK"]);
    expect((await back[0].api.org.list.query({})).items).toMatchObject([{ name: "Their own" }]);
    const [{ label }] = (await owner.api.org.listActivity.query({ orgId })).items;
    expect(label).toBe(`${back[0].email} restored their account, but had no seat to return to`);
  },
);

test("the last owner returns even with no seat", async () => {
  const app = new TestApp({ extensions: [seatLimit(() => 0)] });
  const { owner, orgId } = await createTeam(app);
  await owner.api.account.delete.mutate();
  const { api } = await app.logIn(owner.email);
  await api.account.cancelDeletion.mutate();
  expect(await outcome(api.org.get.query({ orgId }))).toBe("OK");
});

test("a check stops an organisation's deletion, and that of its only member's account", async () => {
  const payFirst = orgDeletionChecks.add((change, { name }) => {
    change.require(sql`${name} != 'Debtor'`, () => forbidden("Pay first."));
  });
  const app = new TestApp({ extensions: [payFirst] });
  const { owner, orgId, add } = await createTeam(app, "Debtor");
  expect(await outcome(owner.api.org.delete.mutate({ orgId }))).toBe("FORBIDDEN");
  expect(await outcome(owner.api.account.delete.mutate())).toBe("FORBIDDEN");
  expect(await outcome((await add("MEMBER")).api.account.delete.mutate())).toBe("OK");
  expect(await outcome((await createTeam(app)).owner.api.account.delete.mutate())).toBe("OK");
});
