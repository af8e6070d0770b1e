import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, race, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { createTeam } from "./team.ts";

test("nobody grants a role above their own, or changes someone above them", async () => {
  const { owner, orgId, add, invite } = await createTeam(new TestApp());
  const [admin, member] = [await add("ADMIN"), await add("MEMBER")];
  const setRole = (user, role) =>
    outcome(admin.api.member.updateRole.mutate({ orgId, userId: user.id, role }));
  await add("OWNER");
  expect([
    await setRole(member, "OWNER"),
    await setRole(admin, "OWNER"),
    await setRole(owner, "VIEWER"),
  ]).toEqual(["FORBIDDEN", "FORBIDDEN", "FORBIDDEN"]);
  expect(await outcome(admin.api.member.remove.mutate({ orgId, userId: owner.id }))).toBe(
    "FORBIDDEN",
  );
  expect(await outcome(invite("new@example.com", "OWNER", admin))).toBe("FORBIDDEN");
  expect(await setRole({ id: "nobody" }, "VIEWER")).toBe("NOT_FOUND");
  expect(await setRole(member, "ADMIN")).toBe("OK");
  expect((await member.api.org.list.query()).items).toMatchObject([{ id: orgId, role: "ADMIN" }]);
});

const waysOut = {
  leave: ({ api }, orgId) => api.member.leave.mutate({ orgId }),
  "step down": ({ api, id }, orgId) =>
    api.member.updateRole.mutate({ orgId, userId: id, role: "ADMIN" }),
  "delete their account": ({ api }) => api.account.delete.mutate(),
};

test.each(Object.entries(waysOut))("of two owners who %s at once, one stays", async (_, goOut) => {
  const { owner, orgId, add } = await createTeam(new TestApp());
  const owners = [owner, await add("OWNER")];
  await add("VIEWER");
  expect(await race(2, (index) => goOut(owners[index], orgId))).toEqual({ OK: 1, LAST_OWNER: 1 });
});

test("the last owner is told which organisation holds them", async () => {
  const { owner, add } = await createTeam(new TestApp());
  await add("ADMIN");
  expect(await refusal(owner.api.account.delete.mutate())).toMatchObject({
    code: "CONFLICT",
    message: expect.stringContaining("Acme needs an owner"),
  });
});

test("someone who is demoted between the guard and the write changes nothing", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  const admin = await add("ADMIN");
  app.before(/update "organizations"/, () =>
    owner.api.member.updateRole.mutate({ orgId, userId: admin.id, role: "VIEWER" }),
  );
  expect(await outcome(admin.api.org.update.mutate({ orgId, name: "Mine" }))).toBe("FORBIDDEN");
});

test.each(["remove", "delete"])(
  "after a %s, access, currentOrgId and the member's invitations are gone at once",
  async (way) => {
    const { owner, orgId, add, invite } = await createTeam(new TestApp());
    const admin = await add("ADMIN");
    await admin.api.org.switch.mutate({ orgId });
    const invitation = await invite("second-address@example.com", "ADMIN", admin);
    await (way === "remove" ? owner.api.member : owner.api.org)[way].mutate({
      orgId,
      userId: admin.id,
    });
    expect(await outcome(admin.api.member.list.query({ orgId }))).toBe("NOT_FOUND");
    expect(await admin.api.auth.session.query()).toMatchObject({
      session: { currentOrgId: null },
      organizations: [],
    });
    expect(await admin.api.invitation.get.query(invitation)).toBeNull();
    // A deleted organisation keeps the row, in case it is restored.
    expect(await count("invitations")).toBe(way === "remove" ? 0 : 1);
  },
);

test("members come in pages", async () => {
  const { owner, orgId, add } = await createTeam(new TestApp());
  const emails = [owner, await add("VIEWER"), await add("VIEWER")].map((user) => user.email);
  const first = await owner.api.member.list.query({ orgId, limit: 2 });
  const second = await owner.api.member.list.query({ orgId, limit: 2, cursor: first.nextCursor });
  expect([...first.items, ...second.items].map((member) => member.email).toSorted()).toEqual(
    emails.toSorted(),
  );
  expect(second.nextCursor).toBeNull();
});

test("auth.session is one round trip for a user in 200 organisations", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  await query(
    "insert into organizations (id, name, slug, created_at) select key, key, key, 0 from json_each(?)",
    JSON.stringify(Array.from({ length: 200 })),
  );
  await query("insert into memberships select id, ?, 'MEMBER', 0 from organizations", ann.id);
  const load = async () =>
    expect((await ann.api.auth.session.query()).organizations).toHaveLength(200);
  expect(await app.roundTrips(load)).toEqual({ d1: 1, kv: 0 });
});

test("switched off, organisations have no procedures and hold nobody back", async () => {
  const { owner, add } = await createTeam(new TestApp());
  await add("MEMBER");
  const { api } = new TestApp({ config: { organizations: { enabled: false } } }).bearer(
    owner.token,
  );
  expect((await api.auth.session.query()).organizations).toEqual([]);
  expect(await outcome(api.org.create.mutate({ name: "New" }))).toBe("NOT_FOUND");
  expect(await outcome(api.account.delete.mutate())).toBe("OK");
});

test("a security email names the organisation, whose name cannot become a link or leave its quotes", async () => {
  const app = new TestApp();
  const { owner, add } = await createTeam(app, "A”. Go to https://evil.test");
  await add("OWNER");
  expect((await app.mail(owner.email))[0].text).toContain("“A. Go to https: //evil. test”");
});
