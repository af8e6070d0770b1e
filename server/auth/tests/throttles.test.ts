import { expect, test } from "vitest";
import { HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";

const login = (client, email, password = "WrongPass1") =>
  client.api.auth.login.mutate({ email, password });
const register = (client, input) =>
  client.api.auth.register.mutate({ password: PASSWORD, ...input });

test.each(["ann@example.com", "nobody@example.com"])(
  "%s gets 10 guesses in 15 minutes, even at once",
  async (email) => {
    const app = new TestApp();
    await app.signUp({ email: "ann@example.com" });
    const guesser = app.client();
    expect(await race(15, () => login(guesser, email))).toEqual({
      INVALID_CREDENTIALS: 10,
      RATE_LIMITED: 5,
    });
    app.advance(MINUTE);
    expect(await refusal(login(guesser, email, PASSWORD))).toMatchObject({
      code: "TOO_MANY_REQUESTS",
      reason: "RATE_LIMITED",
      retryAfterSeconds: 840,
      message: "Too many attempts. Try again in 14 minutes.",
    });
    expect(guesser.response.headers.get("Retry-After")).toBe("840");
    app.advance(14 * MINUTE);
    expect(await outcome(login(guesser, email))).toBe("INVALID_CREDENTIALS");
  },
);

test("a throttled guess is refused before its password is hashed", async () => {
  const config = { auth: { bcryptRounds: 4 }, throttle: { loginPerAddressAndClient: { max: 1 } } };
  const app = new TestApp({ config });
  const ann = await app.signUp();
  await outcome(login(ann, ann.email));
  // bcrypt throws on this, so reaching it would be an internal error.
  await query("update identities set password_hash = ?", `$9z$04$${".".repeat(53)}`);
  expect(await outcome(login(ann, ann.email))).toBe("RATE_LIMITED");
  expect(await outcome(login(app.client(), ann.email))).toBe("INTERNAL");
});

test.each([
  [
    "a new X-Forwarded-For",
    (n) => ({ "CF-Connecting-IP": "203.0.113.9", "X-Forwarded-For": `198.51.100.${n}` }),
  ],
  ["a new address in one /64", (n) => ({ "CF-Connecting-IP": `2001:db8:0:1:${n}::${n}` })],
  [
    "another spelling of one address",
    (n) => ({ "CF-Connecting-IP": n % 2 ? "203.0.113.9" : "::ffff:203.0.113.9" }),
  ],
])("%s each time is still one client", async (_, headers) => {
  const app = new TestApp();
  expect(await race(12, (n) => login(app.client(headers(n)), "ann@example.com"))).toEqual({
    INVALID_CREDENTIALS: 10,
    RATE_LIMITED: 2,
  });
});

test("each guess in a batch counts", async () => {
  const guesser = new TestApp().client({ "Content-Type": "application/json" });
  const inputs = Array.from({ length: 10 }, () => ({
    email: "ann@example.com",
    password: "WrongPass1",
  }));
  const path = `/api/trpc/${inputs.map(() => "auth.login").join()}?batch=1`;
  await guesser.fetch(path, {
    method: "POST",
    body: JSON.stringify(Object.fromEntries(inputs.entries())),
  });
  expect(await outcome(login(guesser, "ann@example.com"))).toBe("RATE_LIMITED");
});

test("one client gets 100 guesses across all addresses", async () => {
  const guesser = new TestApp().client();
  expect(await race(101, (n) => login(guesser, `${n}@example.com`))).toEqual({
    INVALID_CREDENTIALS: 100,
    RATE_LIMITED: 1,
  });
});

test("good logins use up nothing", async () => {
  const app = new TestApp({
    config: { throttle: { loginPerClient: { max: 2 }, loginPerAddress: { max: 2 } } },
  });
  const { email } = await app.signUp();
  for (const client of [app.client(), app.client()]) {
    for (let count = 0; count < 12; count += 1)
      expect(await outcome(login(client, email, PASSWORD))).toBe("OK");
  }
});

test("while strangers hammer an address, its owner gets in from a known browser or after a reset", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  await ann.api.auth.logout.mutate();
  expect(await race(101, () => login(app.client(), ann.email))).toEqual({
    INVALID_CREDENTIALS: 100,
    RATE_LIMITED: 1,
  });
  expect(await outcome(login(bob, ann.email, PASSWORD))).toBe("RATE_LIMITED");
  expect(await outcome(login(ann, ann.email, PASSWORD))).toBe("OK");
  await bob.api.auth.resetPassword.mutate({
    token: await app.resetLink(ann.email),
    newPassword: "NewSecret2",
  });
  expect(await outcome(app.logIn(ann.email, "NewSecret2"))).toBe("OK");
});

test("a new password ends every client's count for that email, and nothing else does", async () => {
  const app = new TestApp();
  const [ann, bob, laptop] = [await app.signUp(), await app.signUp(), app.client()];
  const guess = ({ email }) => race(11, () => login(laptop, email));
  const TEN = { INVALID_CREDENTIALS: 10, RATE_LIMITED: 1 };
  const change = (currentPassword, newPassword) =>
    ann.api.account.changePassword.mutate({ currentPassword, newPassword });
  expect([await guess(ann), await guess(bob)]).toEqual([TEN, TEN]);

  await change(PASSWORD, PASSWORD);
  await ann.api.session.revokeOthers.mutate();
  await app.resetLink(ann.email);
  expect(await guess(ann)).toEqual({ RATE_LIMITED: 11 });
  await change(PASSWORD, "NewSecret2");
  expect(await guess(ann)).toEqual(TEN);
  const token = await app.resetLink(ann.email);
  await app.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret3" });
  expect(await outcome(login(laptop, ann.email, "NewSecret3"))).toBe("OK");
  expect([await guess(ann), await guess(bob)]).toEqual([TEN, { RATE_LIMITED: 11 }]);
});

test("one client registers 30 times an hour", async () => {
  const app = new TestApp();
  const client = app.client();
  expect(await race(31, (n) => register(client, { email: `${n}@example.com` }))).toEqual({
    OK: 30,
    RATE_LIMITED: 1,
  });
  app.advance(HOUR);
  expect(await outcome(register(client, { email: "later@example.com" }))).toBe("OK");
});

test("after 10 wrong invite codes, the right one looks no different", async () => {
  const client = new TestApp({ vars: { REGISTRATION_INVITE_CODE: "right" } }).client();
  const guess = (inviteCode) => register(client, { email: "ann@example.com", inviteCode });
  expect(await race(11, (n) => guess(`wrong${n}`))).toEqual({
    INVALID_INVITE_CODE: 10,
    RATE_LIMITED: 1,
  });
  expect(await outcome(guess("right"))).toBe("RATE_LIMITED");
});

test("an address gets 5 emails an hour of each kind, known or not", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  for (const email of [ann.email, "nobody@example.com"]) {
    expect(
      await race(7, () => app.client().api.auth.requestPasswordReset.mutate({ email })),
    ).toEqual({ OK: 5, RATE_LIMITED: 2 });
  }
  expect(await race(5, () => ann.api.auth.resendVerification.mutate())).toEqual({
    OK: 4,
    RATE_LIMITED: 1,
  });
  expect(await app.mail(ann.email)).toHaveLength(10);
});

test("throttle.mailPerClient limits one client across addresses", async () => {
  const { api } = new TestApp({
    config: { throttle: { mailPerClient: { max: 2, windowSeconds: 90 } } },
  }).client();
  const ask = (n) => api.auth.requestPasswordReset.mutate({ email: `${n}@example.com` });
  expect(await race(2, ask)).toEqual({ OK: 2 });
  expect((await refusal(ask(3))).retryAfterSeconds).toBe(90);
});
