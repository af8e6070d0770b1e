import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { count, dumpKv, query } from "#test/storage.ts";

test("login gives a new session and the profile's name", async () => {
  const app = new TestApp();
  const { id, email, token } = await app.signUp({ name: "Ann", isVerified: true });
  const { user, session } = await app.client().api.auth.login.mutate({ email, password: PASSWORD });
  expect(user).toEqual({ id, email, name: "Ann", emailVerified: new Date(app.now).toISOString() });
  expect(session.token).not.toBe(token);
});

test("an unknown address, a wrong password and no password are answered alike", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  await query("update identities set password_hash = null where id = ?", bob.id);
  const answers = [];
  for (const [email, password] of [
    ["nobody@example.com"],
    [ann.email, "WrongPass1"],
    [bob.email],
  ]) {
    const trips = await app.roundTrips(async () =>
      answers.push(await refusal(app.logIn(email, password))),
    );
    expect(trips).toEqual({ d1: 2, kv: 0 });
  }
  expect(answers[0]).toMatchObject({ code: "UNAUTHORIZED", reason: "INVALID_CREDENTIALS" });
  expect(answers).toEqual([answers[0], answers[0], answers[0]]);
});

test("a ban is revealed only to the right password, and stops the sessions", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  await query("update identities set is_banned = 1");
  expect(await outcome(app.logIn(ann.email, "WrongPass1"))).toBe("INVALID_CREDENTIALS");
  expect(await refusal(app.logIn(ann.email))).toMatchObject({
    code: "FORBIDDEN",
    reason: "ACCOUNT_BANNED",
  });
  expect(await ann.isSignedIn()).toBe(false);
});

test("a login that is hashing while a reset commits gets no session", async () => {
  const app = new TestApp();
  const { email } = await app.signUp();
  const token = await app.resetLink(email);
  app.before(/insert into "sessions"/, () =>
    app.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2" }),
  );
  expect(await outcome(app.logIn(email))).toBe("INVALID_CREDENTIALS");
  expect(await count("sessions")).toBe(0);
});

test("the cookie is HttpOnly and Lax, and over HTTPS it is Secure with the __Host- prefix", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const flags = "Max-Age=2592000; Path=/; HttpOnly";
  expect(ann.response.headers.getSetCookie()).toContain(
    `cruz_session=${ann.token}; ${flags}; SameSite=Lax`,
  );

  const browser = app.client({ "Content-Type": "application/json" });
  const body = JSON.stringify({ email: ann.email, password: PASSWORD });
  const { headers } = await browser.fetch("https://app.test/api/trpc/auth.login", {
    method: "POST",
    body,
  });
  expect(headers.getSetCookie()[0]).toMatch(
    new RegExp(`^__Host-cruz_session=\\w+; ${flags}; Secure; SameSite=Lax$`),
  );
  expect((await browser.fetch("https://app.test/api/trpc/auth.session")).status).toBe(200);
  expect((await ann.fetch("https://app.test/api/trpc/auth.session")).status).toBe(401);
});

test("logout empties D1 and KV, kills the refresh tokens and clears the cookie", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const { refreshToken } = await ann.api.auth.issueTokens.mutate();
  expect(await ann.api.auth.logout.mutate()).toEqual({ success: true });
  expect(ann.cookies.has("cruz_session")).toBe(false);
  expect([await count("sessions"), await dumpKv()]).toEqual([0, {}]);
  expect(await outcome(app.bearer(ann.token).api.profile.get.query())).toBe("NOT_SIGNED_IN");
  expect(await outcome(ann.api.auth.refreshToken.mutate({ refreshToken }))).toBe("INVALID_TOKEN");
});
