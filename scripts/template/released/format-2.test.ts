import { beforeEach, describe, expect, test } from "vitest";
import { getCode } from "#server/email-codes/tests/code.ts";
import { signInWith, vars, visitProvider } from "#server/oauth/tests/browser.ts";
import { Authenticator } from "#server/passkeys/tests/authenticator.ts";
import { defineJob } from "#server/platform/outbox/job.ts";
import { schedule } from "#server/platform/schedule.ts";
import { codeFor, enrol } from "#server/two-factor/tests/phone.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { procedures } from "#test/procedures.ts";
import { dumpD1, query } from "#test/storage.ts";
// What commit f677ece stored, and what its users held. Never edit it.
import released from "./format-2.json";
import { restore } from "./restore.js";

// Ann is an admin, owns Acme, which requires two-factor, and is impersonating Cyd. Bob (TOTP) and
// Dee (only a passkey) are members. Cyd reads Spanish and changed her password. Eve has a provider
// and moved to example.org. Fay is unverified, Gus banned, Hal leaving, and Ivy's address barred.
const { held } = released;
const { orgId, userIds } = held;
const newPassword = "NewSecret2";
let app;

function start(extensions = []) {
  const config = { i18n: { locales: ["en", "es"] } };
  app = Object.assign(new TestApp({ config, vars, extensions }), { now: released.now + 60_000 });
}

beforeEach(async () => {
  await restore(released, 12);
  start();
});

const browserOf = (name) =>
  Object.assign(app.client(), { cookies: new Map(Object.entries(held.cookies[name])) });

/** Ann's browser, back in her own session with a recent sign-in. */
async function asAnn() {
  const { api } = browserOf("annAsCyd");
  await api.admin.stopImpersonating.mutate();
  await api.auth.reauthenticate.mutate({
    password: PASSWORD,
    code: codeFor(app, held.secrets.ann),
  });
  return { api };
}

test("every row is whole after the migrations", async () => {
  expect(await dumpD1()).toMatchObject(released.d1);
});

test("cookies, cached sessions and JWTs still work", async () => {
  const { api } = browserOf("cyd");
  expect(await app.roundTrips(() => api.auth.whoAmI.query())).toEqual({ d1: 0, kv: 1 });
  expect((await api.auth.session.query()).user).toMatchObject({ id: userIds.cyd, locale: "es" });
  expect(await app.bearer(held.pairs.cyd.accessToken).isSignedIn()).toBe(true);
  expect(await browserOf("eve").isSignedIn()).toBe(true);
});

test("a refresh token works once, and a spent one ends its session", async () => {
  const refresh = (input) => outcome(app.client().api.auth.refreshToken.mutate(input));
  expect(await refresh(held.pairs.bob)).toBe("OK");
  expect(await refresh({ refreshToken: held.spentRefreshToken })).toBe("INVALID_TOKEN");
  expect(await browserOf("bob").isSignedIn()).toBe(false);
});

test("a session that was not to be remembered still ends after a day", async () => {
  const dee = browserOf("dee");
  expect(await dee.isSignedIn()).toBe(true);
  app.advance(DAY);
  expect(await dee.isSignedIn()).toBe(false);
});

test("passwords and the second factor still let their user in", async () => {
  await app.logIn("cyd@example.com", "Contraseña2");
  const { twoFactor } = app.client().api;
  const code = codeFor(app, held.secrets.bob);
  await twoFactor.verify.mutate({ challenge: held.challenge, code });
  const { challenge } = await refusal(app.logIn("bob@example.com"));
  const { user } = await twoFactor.verify.mutate({ challenge, code: held.recoveryCodes[0] });
  expect(user.id).toBe(userIds.bob);
});

test("a passkey answers an open challenge, and a used answer stays used", async () => {
  const { passkey } = app.client().api;
  expect(await outcome(passkey.login.mutate(held.spentPasskeyAnswer))).toBe("INVALID_PASSKEY");
  const answer = new Authenticator(held.passkey).answer({ challenge: held.passkeyChallenge });
  expect((await passkey.login.mutate(answer)).user.id).toBe(userIds.dee);
  expect(await outcome(app.logIn("dee@example.com"))).toBe("INVALID_CREDENTIALS");
});

test("a trip to a linked provider still ends in its user's account", async () => {
  // The stand-in has another port in each run.
  await query("update oauth_links set issuer = ?", vars.OIDC_ISSUER);
  const person = { subject: "eve@example.com", email: "other@example.com" };
  const answer = await visitProvider(vars.OIDC_ISSUER + held.providerPath, person);
  const { oauth } = browserOf("atProvider").api;
  const { user } = await oauth.complete.mutate({ provider: "oidc", query: answer });
  expect(user.id).toBe(userIds.eve);
});

test("a six-digit emailed code has expired, and a new one logs its user in", async () => {
  const { emailCode } = app.client().api;
  expect(await outcome(emailCode.verify.mutate(held.emailCode))).toBe("INVALID_TOKEN");
  const [{ email }] = await query("select email from identities where id = ?", userIds.cyd);
  const { user } = await emailCode.verify.mutate(await getCode(app, email));
  expect(user.id).toBe(userIds.cyd);
});

test("a two-factor setup that was under way can be finished", async () => {
  const code = codeFor(app, held.secrets.halfMade);
  expect(await outcome(browserOf("cyd").api.twoFactor.confirm.mutate({ code }))).toBe("OK");
});

test.each([
  ["verify", (api, token) => api.auth.verifyEmail.mutate({ token })],
  ["reset", (api, token) => api.auth.resetPassword.mutate({ token, newPassword })],
  ["move", (api, token) => api.account.confirmEmailChange.mutate({ token })],
  ["magic", (api, token) => api.magicLink.verify.mutate({ token })],
  ["invitation", (_, token) => browserOf("cyd").api.invitation.accept.mutate({ token })],
  [
    "newcomer",
    async (api, token) => {
      await api.auth.register.mutate({ email: "joy@example.com", password: PASSWORD });
      await api.invitation.accept.mutate({ token });
    },
  ],
])("the %s link still works", async (name, use) => {
  expect(await outcome(use(app.client().api, held.links[name]))).toBe("OK");
});

test.each([
  ["password", "cyd", () => app.bearer(held.keys.account).api.profile.get.query()],
  ["passkey", "dee", () => new Authenticator(held.passkey).logIn(app.client())],
  ["email", "eve", () => app.logIn("eve@example.org", newPassword)],
])("the link that undoes a change of %s still takes it back", async (change, name, useLater) => {
  await app.client().api.account.undo.mutate({ token: held.undo[change], newPassword });
  expect((await app.logIn(`${name}@example.com`, newPassword)).id).toBe(userIds[name]);
  expect((await refusal(useLater())).httpStatus).toBe(401);
});

test("API keys still open their scopes, and no others", async () => {
  const profileOf = (name) => app.bearer(held.keys[name]).api.profile.get.query();
  expect(await profileOf("account")).toMatchObject({ name: "Cyd C." });
  expect(await profileOf("beforeEnrolment")).toMatchObject({ name: "Bob" });
  expect(await outcome(profileOf("org"))).toBe("FORBIDDEN");
});

test.each([
  ["session that showed a code", () => browserOf("bob")],
  ["JWT from that session", () => app.bearer(held.pairs.bob.accessToken)],
  ["key made in that session", () => app.bearer(held.keys.org)],
  ["session that showed a passkey", () => browserOf("dee")],
])("a %s still meets its organisation's two-factor rule", async (_, caller) => {
  expect((await caller().api.member.list.query({ orgId })).items).toHaveLength(3);
});

test("that rule still holds a member who has no second factor", async () => {
  const { api } = browserOf("cyd");
  await api.invitation.accept.mutate({ token: held.links.invitation });
  expect(await outcome(api.member.list.query({ orgId }))).toBe("SECOND_FACTOR_SETUP_REQUIRED");
});

test("an impersonation goes on, is on record, and leads back to its admin", async () => {
  const { api } = browserOf("annAsCyd");
  expect((await api.auth.session.query()).session).toMatchObject({
    userId: userIds.cyd,
    impersonatorId: userIds.ann,
  });
  await api.admin.stopImpersonating.mutate();
  const { items } = await api.admin.listActivity.query({ userId: userIds.cyd });
  expect(items).toContainEqual(
    expect.objectContaining({ action: "admin.impersonated", actorId: userIds.ann }),
  );
});

test("what an admin did stays marked as another's once the admin is erased", async () => {
  const byAnn = released.d1.audit_log.filter((it) => it.actor_id === userIds.ann);
  await query("update identities set delete_at = 0 where id = ?", userIds.ann);
  await query("delete from organizations");
  await app.sweep();
  expect(byAnn.length).toBeGreaterThan(0);
  expect(await query("select id, actor_id from audit_log where is_by_other")).toEqual(
    byAnn.map(({ id }) => ({ id, actor_id: null })),
  );
});

test("a ban, a barred address and a used-up throttle still refuse", async () => {
  expect(await outcome(app.logIn("gus@example.com"))).toBe("ACCOUNT_BANNED");
  const { api } = await asAnn();
  expect(await api.admin.getUser.query({ userId: userIds.gus })).toMatchObject({
    banReason: "Spam",
  });
  expect(await outcome(app.signUp({ email: "ivy@example.com" }))).toBe("EMAIL_TAKEN");
  const { auth } = app.client({ "CF-Connecting-IP": "192.0.2.9" }).api;
  const guess = auth.login.mutate({ email: "nobody@example.com", password: PASSWORD });
  expect(await outcome(guess)).toBe("RATE_LIMITED");
});

test("a pending deletion is still carried out", async () => {
  const { api } = await app.logIn("hal@example.com");
  expect(await outcome(api.profile.get.query())).toBe("ACCOUNT_PENDING_DELETION");
  app.advance(30 * DAY);
  await app.sweep();
  expect(await outcome(app.logIn("hal@example.com"))).toBe("INVALID_CREDENTIALS");
});

test("queued jobs still run, and a failed one can be retried", async () => {
  await app.sweep();
  expect(await app.mail("cyd@example.com")).toMatchObject([
    { subject: expect.stringContaining("Tu enlace para iniciar sesión") },
  ]);
  expect(await outcome(browserOf("loggedOut").api.auth.whoAmI.query())).toBe("NOT_SIGNED_IN");
  const { admin } = (await asAnn()).api;
  const { items } = await admin.listFailedJobs.query();
  expect(items).toHaveLength(1);
  await admin.retryJob.mutate({ jobId: items[0].id });
  await app.settle();
  expect(await query("select name from profiles where name in ('Fay', 'Gus')")).toHaveLength(2);
});

test("a schedule still runs when it was due", async () => {
  const runs = [];
  const report = defineJob("report.daily", async ({ dueAt }) => void runs.push(dueAt));
  start([schedule("0 3 * * *", report)]);
  app.advance(DAY);
  await app.sweep();
  expect(runs).toEqual([new Date(released.d1.schedules[0].due_at).toISOString()]);
});

describe("a client written against it still runs", () => {
  const email = "new@example.com";

  test("every procedure is there, with its type", () => {
    const { "auth.listRevocable": _removed, ...kept } = released.procedures;
    expect(procedures).toMatchObject(kept);
  });

  test("an app that signs up by code and keeps a bearer", async () => {
    const { emailCode } = app.client().api;
    const { session } = await emailCode.verify.mutate(await getCode(app, email));
    const { token } = await app.bearer(session.token).api.session.replaceToken.mutate();
    const { api } = app.bearer(token);
    await api.account.setLanguage.mutate({ locale: "es" });
    await api.account.changeEmail.mutate({ newEmail: "new@example.org" });
    expect((await api.account.pendingEmailChange.query()).email).toBe("new@example.org");
    await api.account.cancelEmailChange.mutate();
    expect(await api.account.pendingEmailChange.query()).toBeNull();
    expect((await api.auth.session.query()).user).toMatchObject({ email, locale: "es" });
  });

  test("a front end that reclaims an account and undoes a change", async () => {
    const stranger = await app.signUp({ email });
    const link = { purpose: "verify-email", token: await app.linkToken(email, "verify-email") };
    expect(await stranger.api.auth.isOwnLink.query(link)).toBe(true);
    const { api } = app.client();
    await api.auth.reclaim.mutate({ token: link.token });
    expect(await stranger.isSignedIn()).toBe(false);
    await api.account.addPassword.mutate({ newPassword: PASSWORD });
    const token = await app.linkToken(email, "undo");
    expect(await api.auth.checkLink.query({ purpose: "undo", token })).toMatchObject({ email });
    await api.account.undo.mutate({ token, newPassword });
    await app.logIn(email, newPassword);
  });

  test("one that manages keys, and revokes them at a reset", async () => {
    const { api } = await app.signUp({ email, isVerified: true });
    const create = (name) =>
      api.apiKey.create.mutate({ name, scopes: ["profile:write"], expiresInDays: 30 });
    await api.apiKey.revoke.mutate({ keyId: (await create("Old")).id });
    const { profile } = app.bearer((await create("Bot")).key).api;
    await profile.update.mutate({ name: "New" });
    expect(await api.apiKey.list.query()).toMatchObject([{ name: "Bot", orgId: null }]);
    const token = await app.resetLink(email);
    await api.auth.resetPassword.mutate({ token, newPassword });
    expect(await outcome(profile.update.mutate({ name: "Bot" }))).toBe("NOT_SIGNED_IN");
  });

  test("one that secures an organisation", async () => {
    const owner = await app.signUp({ email, isVerified: true });
    const { api } = owner;
    const org = { orgId: (await api.org.create.mutate({ name: "New" })).id };
    await enrol(app, owner);
    await api.org.requireTwoFactor.mutate({ ...org, isRequired: true });
    const passkey = new Authenticator();
    await passkey.addTo(owner);
    await passkey.prove(owner);
    const { key } = await api.apiKey.create.mutate({ ...org, name: "Bot", scopes: ["org:read"] });
    expect(await app.bearer(key).api.org.get.query(org)).toMatchObject({ name: "New" });
    await api.org.requireTwoFactor.mutate({ ...org, isRequired: false });
  });

  test("one that confirms an address which its provider has not", async () => {
    const client = app.client();
    const { oauth } = client.api;
    const provider = "oidc";
    const { mailedTo } = await refusal(signInWith(client, provider, { email, unverified: "yes" }));
    expect(await outcome(oauth.finishSignUp.mutate({ provider }))).toBe(
      "PROVIDER_EMAIL_UNVERIFIED",
    );
    const token = await app.linkToken(mailedTo, "finish");
    expect((await oauth.confirmAddress.mutate({ provider, token })).user.email).toBe(email);
  });

  test("an admin's console", async () => {
    const { admin, auth, org } = (await asAnn()).api;
    const [userId, reason] = [userIds.eve, "Support"];
    expect(await admin.countSignUps.query()).toContainEqual({ day: "2026-12-02", count: 6 });
    expect((await admin.searchUsers.query({ status: "banned" })).items).toHaveLength(1);
    await admin.clearSecondFactor.mutate({ userId: userIds.bob, reason });
    await admin.eraseUnverified.mutate({ userId: userIds.fay });
    await admin.unbarAddress.mutate({ email: "ivy@example.com" });
    await admin.impersonate.mutate({ userId, reason });
    expect(await auth.whoAmI.query()).toMatchObject({ userId });
    expect(await admin.stopImpersonating.mutate()).toMatchObject({ userId });

    const { id } = await browserOf("eve").api.org.create.mutate({ name: "Stranded" });
    await admin.ban.mutate({ userId, reason });
    expect(await org.listStranded.query({ userId })).toMatchObject([{ id }]);
    await org.appointOwner.mutate({ orgId: id, email: "cyd@example.com" });
  });
});

test("a key from before its user enrolled does not pass the organisation's rule", async () => {
  const { api } = app.bearer(held.keys.beforeEnrolment);
  expect(await outcome(api.member.list.query({ orgId }))).toBe("SECOND_FACTOR_SETUP_REQUIRED");
});
