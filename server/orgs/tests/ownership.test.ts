import { expect, test } from "vitest";
import {
  changePassword,
  moveAddress,
  resetPassword,
  undoLast,
} from "#server/account/tests/changes.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { createTeam } from "./team.ts";

test("making, demoting or removing an owner refuses a JWT and a stale session", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  const [second, member] = [await add("OWNER"), await add("MEMBER")];
  app.advance(DAY);
  const program = app.bearer((await owner.api.auth.issueTokens.mutate()).accessToken);
  for (const { api } of [owner, program]) {
    const calls = [
      api.invitation.create.mutate({ orgId, email: "new@example.com", role: "OWNER" }),
      api.member.updateRole.mutate({ orgId, userId: member.id, role: "OWNER" }),
      api.member.updateRole.mutate({ orgId, userId: second.id, role: "VIEWER" }),
      api.member.remove.mutate({ orgId, userId: second.id }),
    ];
    expect(new Set(await Promise.all(calls.map(outcome)))).toEqual(new Set(["REAUTH_REQUIRED"]));
    await api.member.updateRole.mutate({ orgId, userId: member.id, role: "ADMIN" });
  }
});

test("owners hear of a new owner, by invitation or by promotion", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  await add("OWNER");
  await owner.api.member.updateRole.mutate({
    orgId,
    userId: (await add("MEMBER")).id,
    role: "OWNER",
  });
  expect(
    (await app.mail(owner.email)).filter((it) => it.subject.includes("new owner")),
  ).toHaveLength(2);
});

test("undo cancels the invitations sent since, and can keep the earlier ones but an owner's", async () => {
  const app = new TestApp();
  const { owner, orgId, invite } = await createTeam(app);
  await invite("friend@example.com");
  await invite("usurper@example.com", "OWNER");
  await changePassword(owner);
  await invite("accomplice@example.com");
  const [{ api }, token] = [app.client(), await app.linkToken(owner.email, "undo")];
  const keep = (await api.auth.listKeepable.query({ purpose: "undo", token })).map((it) => it.id);
  await api.account.undo.mutate({ token, newPassword: "Recovered1", keep });
  const recovered = await app.logIn(owner.email, "Recovered1");
  const { items } = await recovered.api.invitation.list.query({ orgId });
  expect(items.map((it) => it.email)).toEqual(["friend@example.com"]);
});

test("an undo with no `keep` ends the earlier invitations, as its page would, and says so", async () => {
  const app = new TestApp();
  const { owner, orgId, invite } = await createTeam(app);
  for (const email of ["friend@example.com", "other@example.com"]) await invite(email);
  await changePassword(owner);
  await undoLast(app, owner.email);
  expect((await app.mail(owner.email))[0].text).toMatch(/removed:\n- Invitation sent, .* × 2\n/);
  const { items } = await (await app.logIn(owner.email)).api.invitation.list.query({ orgId });
  expect(items).toEqual([]);
});

test("one invitation gets one account past the invite code", async () => {
  const email = "guest@example.com";
  const { token: inviteCode } = await (await createTeam(new TestApp())).invite(email);
  const app = new TestApp({
    vars: { REGISTRATION_INVITE_CODE: "code" },
    config: { organizations: { invitationsReplaceInviteCode: true } },
  });
  await moveAddress(app, await app.signUp({ email, inviteCode }), "moved@example.com");
  expect(await outcome(app.signUp({ email, inviteCode }))).toBe("INVALID_INVITE_CODE");
});

test("a removed member does not return by an invitation to the address they moved to", async () => {
  const app = new TestApp();
  const { owner, orgId, invite, add } = await createTeam(app);
  const member = await add("MEMBER");
  const invitation = await invite("second@example.com", "ADMIN");
  await moveAddress(app, member, "second@example.com");
  await owner.api.member.remove.mutate({ orgId, userId: member.id });
  expect(await outcome(member.api.invitation.accept.mutate(invitation))).toBe("INVALID_TOKEN");
});

test("erasing a squatter keeps the invitations to the address's real owner", async () => {
  const app = new TestApp();
  const squatter = await app.signUp();
  await squatter.api.account.delete.mutate();
  app.advance(29 * DAY);
  const invitation = await (await createTeam(app)).invite(squatter.email);
  app.advance(2 * DAY);
  await app.sweep();
  const real = await app.signUp({ email: squatter.email });
  expect(await outcome(real.api.invitation.accept.mutate(invitation))).toBe("OK");
});

test("organisations are bounded, and someone over the limit loses none", async () => {
  const roomy = await new TestApp().signUp();
  for (const name of ["A", "B", "C"]) await roomy.api.org.create.mutate({ name });
  const { api } = new TestApp({ config: { quotas: { ownedOrganizations: 2 } } }).bearer(
    roomy.token,
  );
  expect(await refusal(api.org.create.mutate({ name: "D" }))).toMatchObject({
    reason: "LIMIT_REACHED",
    message: "The limit is 2 organisations of your own.",
  });
  expect((await api.auth.session.query()).organizations).toHaveLength(3);
});

test("memberships and changes have their bounds too", async () => {
  const quotas = { memberships: 1, organizationChangesPerHour: 1 };
  const app = new TestApp({ config: { quotas } });
  const [acme, rival] = [await createTeam(app), await createTeam(app)];
  const { api, email } = rival.owner;
  expect(await outcome(api.invitation.accept.mutate(await acme.invite(email)))).toBe(
    "LIMIT_REACHED",
  );
  expect(await outcome(api.org.update.mutate({ orgId: rival.orgId }))).toBe("LIMIT_REACHED");
});

test.each([
  ["a reset", (app, { email }) => resetPassword(app, email), []],
  ["a changed password", (_, owner) => changePassword(owner), ["member@example.com"]],
])("%s ends the invitations that an intruder may have sent", async (_, recover, left) => {
  const app = new TestApp();
  const { owner, invite } = await createTeam(app);
  for (const role of ["OWNER", "ADMIN", "MEMBER"])
    await invite(`${role.toLowerCase()}@example.com`, role);
  await recover(app, owner);
  expect(await query("select email from invitations")).toEqual(left.map((email) => ({ email })));
});

test("the forms of a reset and an undo keep only the invitations that they name", async () => {
  const app = new TestApp();
  const { owner, invite } = await createTeam(app);
  for (const email of ["friend@example.com", "spy@example.com"]) await invite(email);
  await changePassword(owner);
  const { auth, account } = app.client().api;
  for (const [purpose, send] of [
    ["undo", account.undo],
    ["reset-password", auth.resetPassword],
  ]) {
    const token = await (purpose === "undo"
      ? app.linkToken(owner.email, "undo")
      : app.resetLink(owner.email));
    const things = await auth.listKeepable.query({ purpose, token });
    const keep = things.filter((it) => it.label.includes("friend")).map((it) => it.id);
    await send.mutate({ token, newPassword: "Recovered1", keep });
    expect(await query("select email from invitations")).toEqual([{ email: "friend@example.com" }]);
  }
});

test("a member who accepts an invitation to another role is told the role that they have", async () => {
  const app = new TestApp();
  const { owner, invite, add } = await createTeam(app);
  const viewer = await add("VIEWER");
  const invitation = await invite("second@example.com", "OWNER");
  await moveAddress(app, viewer, "second@example.com");
  expect((await viewer.api.invitation.accept.mutate(invitation)).role).toBe("VIEWER");
  expect((await app.mail(owner.email)).filter((it) => it.subject.includes("new owner"))).toEqual(
    [],
  );
});

test("a name that copies an id does not become a slug", async () => {
  const { owner, orgId } = await createTeam(new TestApp());
  expect((await owner.api.org.create.mutate({ name: orgId })).slug).toBe(`${orgId}-org`);
});

test("a role or a name that is set to what it was records nothing", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  const userId = (await add("MEMBER")).id;
  const before = await count("audit_log");
  await owner.api.member.updateRole.mutate({ orgId, userId, role: "MEMBER" });
  await owner.api.org.update.mutate({ orgId, name: "Acme", avatarUrl: null });
  expect(await count("audit_log")).toBe(before);
});

test("deleting an organisation mails each verified member once, a few to a job", async () => {
  const app = new TestApp();
  const { owner, orgId } = await createTeam(app);
  await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 60)
    insert into identities (id, email, security_stamp, created_at, email_verified_at)
    select 'u' || n, 'u' || n || '@example.com', '', 0, nullif(n, 1) from numbers`);
  await query(
    "insert into memberships select ?, id, 'MEMBER', 0 from identities where id != ?",
    orgId,
    owner.id,
  );
  await owner.api.org.delete.mutate({ orgId });
  expect((await app.mail(owner.email))[0].text).toContain("Acme");
  expect(
    await query(
      "select count(*) as sent, count(distinct recipient) as people from mailbox where subject like '%deleted'",
    ),
  ).toEqual([{ sent: 60, people: 60 }]);
});
