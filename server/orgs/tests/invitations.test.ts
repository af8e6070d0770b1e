import { expect, test } from "vitest";
import { Accounts } from "#server/auth/accounts.ts";
import { everyRow, typesOfKind } from "#server/auth/credentials.ts";
import { Change } from "#server/platform/change.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { createTeam } from "./team.ts";

const email = "bob@example.com";
const accept = (user, invitation) => outcome(user.api.invitation.accept.mutate(invitation));

test("an invitation works once, for its address, even one with no account yet", async () => {
  const app = new TestApp();
  const { owner, orgId, invite } = await createTeam(app, "<i>Acme</i>");
  const invitation = await invite(email, "VIEWER");
  expect((await app.mail(email))[0].html).not.toContain("<i>");
  expect(await accept(await app.signUp(), invitation)).toBe("FORBIDDEN");
  const bob = await app.signUp({ email });
  expect(await race(5, () => bob.api.invitation.accept.mutate(invitation))).toEqual({
    OK: 1,
    INVALID_TOKEN: 4,
  });
  expect(await bob.api.auth.session.query()).toMatchObject({
    user: { emailVerified: expect.any(String) },
    organizations: [{ role: "VIEWER" }],
  });
  expect((await owner.api.invitation.list.query({ orgId })).items).toEqual([]);
  expect(await outcome(invite(email))).toBe("ALREADY_MEMBER");
});

test.each([
  ["7 days", ({ app }) => app.advance(7 * DAY)],
  ["a newer one", ({ invite }) => invite(email)],
  [
    "cancelling",
    ({ owner, orgId, invitationId }) => owner.api.invitation.cancel.mutate({ orgId, invitationId }),
  ],
  ["declining", ({ bob, token }) => bob.api.invitation.decline.mutate({ token })],
  ["its only owner's deleting their account", ({ owner }) => owner.api.account.delete.mutate()],
])("an invitation is dead after %s", async (_, kill) => {
  const app = new TestApp();
  const [team, bob] = [await createTeam(app), await app.signUp({ email })];
  const invitation = await team.invite(email);
  await kill({ app, bob, ...team, ...invitation });
  expect(await accept(bob, invitation)).toBe("INVALID_TOKEN");
});

test("another organisation cannot cancel it", async () => {
  const app = new TestApp();
  const [acme, rival] = [await createTeam(app), await createTeam(app)];
  const { invitationId } = await acme.invite(email);
  expect(
    await outcome(rival.owner.api.invitation.cancel.mutate({ orgId: rival.orgId, invitationId })),
  ).toBe("NOT_FOUND");
});

test("inviting needs a verified sender, and is throttled", async () => {
  const app = new TestApp({ config: { throttle: { invitationsPerUser: { max: 2 } } } });
  const { invite, orgId, owner } = await createTeam(app);
  expect(
    await race(3, (n) =>
      owner.api.invitation.create.mutate({ orgId, email: `${n}@example.com`, role: "VIEWER" }),
    ),
  ).toEqual({ OK: 2, RATE_LIMITED: 1 });
  expect(await outcome(invite(email))).toBe("RATE_LIMITED");
  const { api } = await app.signUp();
  const { id } = await api.org.create.mutate({ name: "Unverified" });
  expect(await outcome(api.invitation.create.mutate({ orgId: id, email, role: "VIEWER" }))).toBe(
    "EMAIL_NOT_VERIFIED",
  );
});

const vars = { REGISTRATION_INVITE_CODE: "code" };
const optedIn = { organizations: { invitationsReplaceInviteCode: true } };

test("an invited person needs the invite code too, and the email says so", async () => {
  const open = new TestApp();
  const { owner, orgId, invite } = await createTeam(open);
  await invite("other@example.com");
  expect((await open.mail("other@example.com"))[0].text).not.toContain("invite code");

  const app = new TestApp({ vars });
  await app.bearer(owner.token).api.invitation.create.mutate({ orgId, email, role: "MEMBER" });
  expect((await app.mail(email))[0].text).toContain("invite code");
  const token = await app.linkToken(email, "invitations");
  expect(await outcome(app.signUp({ email, inviteCode: token }))).toBe("INVALID_INVITE_CODE");
  // As a magic link or a provider signs someone up.
  const container = app.container();
  await expect(
    container.get(Accounts).create(new Change(container), { email, isEmailProven: true }),
  ).rejects.toMatchObject({ reason: "INVALID_INVITE_CODE" });
  expect(await accept(await app.signUp({ email, inviteCode: "code" }), { token })).toBe("OK");
});

test("if the app opts in, its token stands in for the invite code, for its address", async () => {
  const { token } = await (await createTeam(new TestApp())).invite(email);
  const register = (input) => outcome(new TestApp({ vars, config: optedIn }).signUp(input));
  expect(await register({ email })).toBe("INVALID_INVITE_CODE");
  expect(await register({ email: "eve@example.com", inviteCode: token })).toBe(
    "INVALID_INVITE_CODE",
  );
  expect(await register({ email, inviteCode: token })).toBe("OK");
});

test("a banned sender's invitation neither opens the invite gate nor joins", async () => {
  const app = new TestApp();
  const { owner, invite } = await createTeam(app);
  const invitation = await invite(email, "OWNER");
  await query("update identities set is_banned = 1 where id = ?", owner.id);
  const gated = new TestApp({ vars, config: optedIn });
  expect(await outcome(gated.signUp({ email, inviteCode: invitation.token }))).toBe(
    "INVALID_INVITE_CODE",
  );
  expect(await accept(await app.signUp({ email }), invitation)).toBe("INVALID_TOKEN");
});

test("accepting gets a new user past auth.requireVerifiedEmail, but not past their deletion", async () => {
  const app = new TestApp({ config: { auth: { requireVerifiedEmail: true } } });
  const { add, invite } = await createTeam(app);
  expect(await outcome((await add("MEMBER")).api.profile.get.query())).toBe("OK");
  await (await app.signUp({ email, isVerified: true })).api.account.delete.mutate();
  expect(await accept(await app.logIn(email), await invite(email))).toBe(
    "ACCOUNT_PENDING_DELETION",
  );
});

test("the sender and the verified invitee both find an invitation in their export", async () => {
  const app = new TestApp();
  const { owner, invite } = await createTeam(app);
  await invite(email);
  const bob = await app.signUp({ email });
  expect((await bob.api.account.export.query()).invitations).toEqual([]);
  await bob.api.auth.verifyEmail.mutate({ token: await app.linkToken(email, "verify-email") });
  for (const { api } of [owner, bob]) {
    const { invitations } = await api.account.export.query();
    expect(invitations).toMatchObject([{ email, senderId: owner.id }]);
    expect(JSON.stringify(invitations)).not.toMatch(/[0-9a-f]{64}/);
  }
});

test("an invitation is in its reader's language, or the default, and never in its sender's", async () => {
  const app = new TestApp({ config: { i18n: { locales: ["en", "es"] } } });
  const { owner, orgId } = await createTeam(app);
  const ann = await app.signUp();
  for (const { api } of [owner, ann]) await api.account.setLanguage.mutate({ locale: "es" });
  const languageFor = async (email) => {
    await owner.api.invitation.create.mutate({ orgId, email, role: "MEMBER" });
    return /lang="(\w+)"/.exec((await app.mail(email))[0].html)[1];
  };
  expect([await languageFor(ann.email), await languageFor("new@example.com")]).toEqual([
    "es",
    "en",
  ]);
});

test("leaving keeps only the invitations below admin, and each dead one says why", async () => {
  const app = new TestApp();
  const { owner, orgId, add, invite } = await createTeam(app);
  const admin = await add("ADMIN");
  const [low, high] = [
    await invite(email, "MEMBER", admin),
    await invite("cy@example.com", "ADMIN", admin),
  ];
  const why = async (invitation) => (await owner.api.invitation.explain.query(invitation))?.reason;
  await admin.api.member.leave.mutate({ orgId });
  expect([await why(low), await why(high)]).toEqual([undefined, "senderLeft"]);
  expect(await accept(await app.signUp({ email }), low)).toBe("OK");
  const last = await invite("di@example.com");
  await owner.api.org.delete.mutate({ orgId });
  expect([await why(low), await why(last)]).toEqual(["accepted", "closed"]);
});

test("an expired invitation is listed only on request, and a reset does not offer to keep it", async () => {
  const app = new TestApp();
  const { owner, orgId, invite } = await createTeam(app);
  await invite(email);
  await query("update invitations set expires_at = expires_at - 8 * 24 * 3600 * 1000");
  const list = async (includeExpired) =>
    (await owner.api.invitation.list.query({ orgId, includeExpired })).items.length;
  expect([await list(false), await list(true)]).toEqual([0, 1]);
  const container = app.container();
  const [type] = typesOfKind(container, "invitations");
  expect(await type.list(owner.id, everyRow, container)).toEqual([]);
});
