import { SignJWT } from "jose";
import { expect, test } from "vitest";
import { changePassword, moveAddress, resetPassword } from "#server/account/tests/changes.ts";
import { changeBy } from "#server/auth/actor.ts";
import { Vault } from "#server/platform/vault.ts";
import { JWT_SECRET, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";

const ENCRYPTION_SECRET = "7d793037a0760186574b0282f2f435e7-tests";

test('"I did not sign up" shuts the stranger out, and deletes nothing', async () => {
  const app = new TestApp();
  const stranger = await app.signUp({ name: "Kept" });
  const { refreshToken } = await stranger.api.auth.issueTokens.mutate();
  const owner = app.client();
  const token = await app.linkToken(stranger.email, "verify-email");
  expect((await owner.api.auth.reclaim.mutate({ token })).user).toMatchObject({
    id: stranger.id,
    name: "Kept",
    emailVerified: expect.any(String),
  });
  expect([await owner.isSignedIn(), await stranger.isSignedIn()]).toEqual([true, false]);
  expect(await outcome(app.logIn(stranger.email))).toBe("INVALID_CREDENTIALS");
  expect(await outcome(owner.api.auth.refreshToken.mutate({ refreshToken }))).toBe("INVALID_TOKEN");
  expect(await outcome(stranger.api.auth.reclaim.mutate({ token }))).toBe("INVALID_TOKEN");
});

test("an intruder who uses up the resets and then ends them cannot block recovery", async () => {
  const app = new TestApp();
  const intruder = await app.signUp({ isVerified: true });
  const { email } = intruder;
  for (let round = 0; round < 3; round += 1) {
    await race(5, () => intruder.api.auth.requestPasswordReset.mutate({ email }));
    await changePassword(intruder);
  }
  await resetPassword(app, email, "Recovered1");
  await app.logIn(email, "Recovered1");
  expect(await outcome(app.resetLink(email))).toBe("RATE_LIMITED");
});

test("taking an account back leaves its owner a reset, though the stranger used them up", async () => {
  const app = new TestApp();
  const { email, api } = await app.signUp();
  await race(5, () => api.auth.requestPasswordReset.mutate({ email }));
  await app.client().api.auth.reclaim.mutate({ token: await app.linkToken(email, "verify-email") });
  expect(await outcome(resetPassword(app, email))).toBe("OK");
});

test("resets used up before an account came to its address do not block it", async () => {
  const app = new TestApp();
  for (const email of ["new@example.com", "moved@example.com"])
    await race(5, () => app.client().api.auth.requestPasswordReset.mutate({ email }));
  const ann = await app.signUp({ email: "new@example.com", isVerified: true });
  await resetPassword(app, ann.email);
  await moveAddress(app, await app.logIn(ann.email), "moved@example.com");
  expect(await outcome(resetPassword(app, "moved@example.com"))).toBe("OK");
});

const ACTS = {
  "changes the password": (client) => changePassword(client),
  reauthenticates: ({ api }) => api.auth.reauthenticate.mutate({ password: PASSWORD }),
  "signs out the others": ({ api }) => api.session.revokeOthers.mutate(),
};

test.each(Object.keys(ACTS))("a copied cookie dies when its owner %s", async (act) => {
  const app = new TestApp();
  const ann = await app.signUp();
  const copy = ann.copy();
  const pair = await copy.api.auth.issueTokens.mutate();
  await ACTS[act](ann);
  expect(await ann.isSignedIn()).toBe(true);
  expect(await outcome(copy.api.profile.get.query())).toBe("NOT_SIGNED_IN");
  expect(await app.bearer(pair.accessToken).isSignedIn()).toBe(false);
  expect(await outcome(copy.api.auth.refreshToken.mutate(pair))).toBe("INVALID_TOKEN");
  // So a request that was in flight in another tab cannot overwrite the new cookie.
  expect([await copy.isSignedIn(), copy.response.headers.getSetCookie()]).toEqual([false, []]);
});

test.each(Object.keys(ACTS))(
  "a bearer that %s keeps its token, and can replace it",
  async (act) => {
    const app = new TestApp();
    const program = app.bearer((await app.signUp()).token);
    await ACTS[act](program);
    const { token } = await program.api.session.replaceToken.mutate();
    expect([await program.isSignedIn(), await app.bearer(token).isSignedIn()]).toEqual([
      false,
      true,
    ]);
  },
);

test("logging out of a session that has just ended clears its cookie", async () => {
  const ann = await new TestApp().signUp();
  await ann.copy().api.auth.logout.mutate();
  expect(await outcome(ann.api.auth.logout.mutate())).toBe("NOT_SIGNED_IN");
  expect(ann.cookies.has("cruz_session")).toBe(false);
});

test("once ENCRYPTION_SECRET is set, the signing key opens only what was stored", async () => {
  const before = new TestApp().container().get(Vault);
  const after = new TestApp({ vars: { ENCRYPTION_SECRET } }).container().get(Vault);
  const sealed = await before.seal("note", "words");
  expect(await after.open("note", sealed)).toBe("words");
  expect(await after.openFromClient("note", sealed)).toBeUndefined();
  expect(after.verify("words", before.sign("words"))).toBe(false);
});

test("a session acts only for its own user", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  const [{ id: sessionId }] = await bob.api.session.list.query();
  await expect(changeBy(app.container(), { userId: ann.id, sessionId }).commit()).rejects.toThrow(
    "Log in",
  );
  const forged = await signToken({ userId: ann.id, sid: sessionId });
  expect(await app.bearer(forged).isSignedIn()).toBe(false);
});

function signToken(claims) {
  return new SignJWT(claims)
    .setProtectedHeader({ alg: "HS256" })
    .setIssuedAt()
    .setExpirationTime("5m")
    .sign(Buffer.from(JWT_SECRET));
}

test.each([
  [{}, "OK"],
  [{ iss: "https://other.test" }, "NOT_SIGNED_IN"],
  [{ aud: "https://other.test" }, "NOT_SIGNED_IN"],
])("an access token with %j is %s", async (claims, expected) => {
  const app = new TestApp();
  const { APP_URL } = app.env;
  const jwt = await signToken({ userId: "u", sid: "s", iss: APP_URL, aud: APP_URL, ...claims });
  expect(await outcome(app.bearer(jwt).api.auth.whoAmI.query())).toBe(expected);
});

test("the 21st security change in an hour is refused, and a reset is not", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  for (let times = 0; times < 20; times += 1) await changePassword(ann);
  expect(await refusal(changePassword(ann, "NewSecret2"))).toMatchObject({
    reason: "LIMIT_REACHED",
    message: expect.stringContaining("20 security changes an hour"),
  });
  await app.logIn(ann.email);
  expect((await app.mail(ann.email)).filter((it) => it.subject.includes("changed"))).toHaveLength(
    20,
  );
  expect(await outcome(resetPassword(app, ann.email))).toBe("OK");
});

test("refresh tokens are bounded in number and in rate, and a refused one still works later", async () => {
  const app = new TestApp({
    config: { quotas: { refreshTokensPerSession: 2, refreshesPerHour: 1 } },
  });
  const { auth } = (await app.signUp()).api;
  const [first, second] = [await auth.issueTokens.mutate(), await auth.issueTokens.mutate()];
  expect(await outcome(auth.issueTokens.mutate())).toBe("LIMIT_REACHED");
  await auth.refreshToken.mutate(first);
  expect(await outcome(auth.refreshToken.mutate(second))).toBe("LIMIT_REACHED");
  app.advance(61 * MINUTE);
  expect(await outcome(auth.refreshToken.mutate(second))).toBe("OK");
});
