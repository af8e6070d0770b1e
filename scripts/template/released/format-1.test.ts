import { beforeEach, expect, test } from "vitest";
import { Authenticator } from "#server/passkeys/tests/authenticator.ts";
import { codeFor } from "#server/two-factor/tests/phone.ts";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { procedures } from "#test/procedures.ts";
import { dumpD1, query } from "#test/storage.ts";
// What commit 802859f stored, and what its users held. Never edit it.
import released from "./format-1.json";
import { restore } from "./restore.js";

const { held } = released;
let app;

beforeEach(async () => {
  await restore(released, 1);
  app = Object.assign(new TestApp(), { now: released.now + 60_000 });
});

const browserOf = (name) =>
  Object.assign(app.client(), { cookies: new Map(Object.entries(held.cookies[name])) });

test("every row is whole after the migrations", async () => {
  expect(await dumpD1()).toMatchObject(released.d1);
});

test("cookies, cached sessions and tokens still work", async () => {
  const { api } = browserOf("ann");
  expect(await app.roundTrips(() => api.auth.whoAmI.query())).toEqual({ d1: 0, kv: 1 });
  expect(await api.auth.session.query()).toMatchObject({
    user: { email: "ann@example.com", isAdmin: true },
    organizations: [{ name: "Acme", role: "OWNER" }],
  });
  // Its access token names no audience, so the client refreshes it, as it does an expired one.
  expect(await app.bearer(held.pair.accessToken).isSignedIn()).toBe(false);
  const { accessToken } = await api.auth.refreshToken.mutate(held.pair);
  expect(await app.bearer(accessToken).isSignedIn()).toBe(true);
});

test("passwords, a passkey and the second factor still let their user in", async () => {
  await app.logIn("bob@example.com", "Lång1".repeat(20));
  await new Authenticator(held.passkey).logIn(app.client());
  const { twoFactor } = app.client().api;
  await twoFactor.verify.mutate({ challenge: held.challenge, code: codeFor(app, held.secret) });
  const { challenge } = await refusal(app.logIn("ann@example.com"));
  expect(await outcome(twoFactor.verify.mutate({ challenge, code: held.recoveryCodes[0] }))).toBe(
    "OK",
  );
});

test.each([
  ["verify", (api, token) => api.auth.verifyEmail.mutate({ token })],
  ["reset", (api, token) => api.auth.resetPassword.mutate({ token, newPassword: PASSWORD })],
  ["move", (api, token) => api.account.confirmEmailChange.mutate({ token })],
  ["magic", (api, token) => api.magicLink.verify.mutate({ token })],
  ["invitation", (_, token) => browserOf("bob").api.invitation.accept.mutate({ token })],
])("the %s link still works", async (name, use) => {
  expect(await outcome(use(app.client().api, held.links[name]))).toBe("OK");
});

test("a two-factor setup that was under way can be finished", async () => {
  const code = codeFor(app, held.halfMade);
  expect(await outcome(browserOf("cyd").api.twoFactor.confirm.mutate({ code }))).toBe("OK");
});

test("a queued email is still sent", async () => {
  await app.sweep();
  const token = await app.linkToken("dee@example.com", "verify-email");
  await app.client().api.auth.verifyEmail.mutate({ token });
  expect(await query("select * from jobs")).toEqual([]);
});

test("a client written against it still runs", async () => {
  expect(procedures).toMatchObject(released.procedures);
  const account = { email: "new@example.com", password: PASSWORD };
  const { auth, account: settings } = app.client().api;
  const program = app.bearer((await auth.register.mutate(account)).session.token);
  const { api } = program;
  await auth.verifyEmail.mutate({ token: await app.linkToken(account.email, "verify-email") });
  await api.auth.reauthenticate.mutate(account);
  await api.account.changePassword.mutate({ currentPassword: PASSWORD, newPassword: "NewSecret2" });
  await api.session.revokeOthers.mutate();
  await api.account.changeEmail.mutate({ newEmail: "new@example.org" });
  await settings.confirmEmailChange.mutate({
    token: await app.linkToken("new@example.org", "change-email"),
  });
  const { id: orgId } = await api.org.create.mutate({ name: "New" });
  await api.invitation.create.mutate({ orgId, email: "bob@example.com", role: "OWNER" });
  const code = codeFor(app, (await api.twoFactor.begin.mutate()).secret);
  await program.takeToken(api.twoFactor.confirm.mutate({ code }));
  await api.twoFactor.disable.mutate();
  expect((await api.auth.session.query()).user.email).toBe("new@example.org");
  expect(await api.auth.logout.mutate()).toEqual({ success: true });
});
