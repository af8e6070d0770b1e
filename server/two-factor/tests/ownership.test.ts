import { expect, test } from "vitest";
import { changePassword, resetPassword, undoLast } from "#server/account/tests/changes.ts";
import { DAY, HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";
import { count } from "#test/storage.ts";
import { codeFor, enrol } from "./phone.ts";

async function start() {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  async function logInWith(code) {
    const { challenge } = await refusal(app.logIn(ann.email));
    return app.client().api.twoFactor.verify.mutate({ challenge, code });
  }
  return { app, ann, logInWith };
}

test("turning it on ends the other sessions, and copies of this one", async () => {
  const { app, ann } = await start();
  const others = [await app.logIn(ann.email), ann.copy()];
  await enrol(app, ann);
  expect(await Promise.all([ann, ...others].map((it) => it.isSignedIn()))).toEqual([
    true,
    false,
    false,
  ]);
});

test("turning it on ends a bearer token, and returns the token that has passed", async () => {
  const app = new TestApp({ config: { twoFactor: { required: "everyone" } } });
  const { token } = await app.signUp({ isVerified: true });
  const { twoFactor } = app.bearer(token).api;
  const { secret } = await twoFactor.begin.mutate();
  const { session } = await twoFactor.confirm.mutate({ code: codeFor(app, secret) });
  expect(session).toEqual({ token: expect.any(String), expiresAt: expect.any(String) });
  const enter = (it) => outcome(app.bearer(it).api.profile.get.query());
  expect([await enter(token), await enter(session.token)]).toEqual(["NOT_SIGNED_IN", "OK"]);
});

test("turning it on shows a page's script no token", async () => {
  const { app, ann } = await start();
  const { secret } = await ann.api.twoFactor.begin.mutate();
  const result = await ann.api.twoFactor.confirm.mutate({ code: codeFor(app, secret) });
  expect(Object.keys(result)).toEqual(["recoveryCodes"]);
});

test.each([
  ["turning it off", (api) => api.twoFactor.disable.mutate()],
  ["new recovery codes", (api) => api.twoFactor.regenerateRecoveryCodes.mutate()],
  ["moving the address", (api) => api.account.changeEmail.mutate({ newEmail: "b@example.org" })],
])("%s takes a code, and not the password", async (_, act) => {
  const { app, ann } = await start();
  const { nextCode } = await enrol(app, ann);
  app.advance(11 * MINUTE);
  await ann.api.auth.reauthenticate.mutate({ password: PASSWORD });
  expect(await refusal(act(ann.api))).toMatchObject({
    reason: "REAUTH_REQUIRED",
    needsSecondFactor: true,
  });
  expect(await outcome(ann.api.auth.reauthenticate.mutate({ code: "000000" }))).toBe(
    "INVALID_CODE",
  );
  await ann.api.auth.reauthenticate.mutate({ code: nextCode() });
  expect(await outcome(act(ann.api))).toBe("OK");
});

test("undo removes an intruder's second factor, even after a reset a week later", async () => {
  const { app, ann } = await start();
  await enrol(app, ann);
  app.advance(6 * DAY);
  await resetPassword(app, ann.email);
  app.advance(6 * DAY);
  await app.sweep();
  await undoLast(app, ann.email);
  expect(await outcome(app.logIn(ann.email))).toBe("OK");
});

test("undo never removes an older second factor", async () => {
  const { app, ann, logInWith } = await start();
  const { recoveryCodes } = await enrol(app, ann);
  await changePassword(ann);
  await undoLast(app, ann.email);
  expect(await outcome(logInWith(recoveryCodes[0]))).toBe("OK");
});

test("a half-made setup is offered to no other session, and expires", async () => {
  const { app, ann } = await start();
  const { secret } = await ann.api.twoFactor.begin.mutate();
  await resetPassword(app, ann.email);
  expect((await (await app.logIn(ann.email)).api.twoFactor.status.query()).isSettingUp).toBe(false);
  app.advance(HOUR);
  const { twoFactor } = (await app.logIn(ann.email)).api;
  expect(await outcome(twoFactor.confirm.mutate({ code: codeFor(app, secret) }))).toBe(
    "INVALID_CODE",
  );
  await app.sweep();
  expect(await count("totp_secrets")).toBe(0);
});

test("hours of guessing send one notice, and block neither a recovery code nor a known browser", async () => {
  const { app, ann, logInWith } = await start();
  const { recoveryCodes, nextCode } = await enrol(app, ann);
  for (let hour = 0; hour < 3; hour += 1) {
    app.advance(HOUR);
    await race(10, () => logInWith("wrong"));
  }
  expect((await app.mail(ann.email)).filter((it) => it.subject.includes("guessing"))).toHaveLength(
    1,
  );
  expect(await outcome(logInWith(nextCode()))).toBe("RATE_LIMITED");
  expect(await outcome(logInWith(recoveryCodes[0]))).toBe("OK");
  const { challenge } = await refusal(app.logIn(ann.email));
  expect(await outcome(ann.api.twoFactor.verify.mutate({ challenge, code: nextCode() }))).toBe(
    "OK",
  );
});
