import { expect, test } from "vitest";
import {
  changePassword,
  moveAddress,
  resetPassword,
  undoLast,
} from "#server/account/tests/changes.ts";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { codeFor, enrol } from "./phone.ts";

const [WORK, HOME] = ["ann@example.com", "ann@example.org"];
const SHUT_OUT = "SECOND_FACTOR_SETUP_REQUIRED";
const everyone = { config: { twoFactor: { required: "everyone" } } };

async function start(options?) {
  const app = new TestApp(options);
  const ann = await app.signUp({ email: WORK, isVerified: true });
  async function logInWith(code, email = WORK) {
    const { challenge } = await refusal(app.logIn(email));
    return app.client().api.twoFactor.verify.mutate({ challenge, code });
  }
  const undo = (token, code?) =>
    app.client().api.account.undo.mutate({ token, newPassword: PASSWORD, code });
  return { app, ann, logInWith, undo };
}

test("an undo that would change the email needs the second factor that survives it", async () => {
  const { app, ann, logInWith, undo } = await start();
  const { nextCode } = await enrol(app, ann);
  await moveAddress(app, ann, HOME);
  const token = await app.linkToken(WORK, "undo");
  expect(await ann.api.account.undoPreview.query({ token })).toEqual({
    email: WORK,
    needsSecondFactor: true,
    removesSecondFactor: false,
    removes: [],
  });
  expect(await outcome(undo(token))).toBe("SECOND_FACTOR_REQUIRED");
  expect(await outcome(undo(token, "000000"))).toBe("INVALID_CODE");
  expect(await ann.isSignedIn()).toBe(true);
  await undo(token, nextCode());
  expect(await outcome(logInWith(nextCode()))).toBe("OK");
});

test("guesses at an undo's code are limited, and do not use up the owner's logins", async () => {
  const { app, ann, logInWith, undo } = await start();
  const { nextCode } = await enrol(app, ann);
  await moveAddress(app, ann, HOME);
  const token = await app.linkToken(WORK, "undo");
  expect(await race(12, () => undo(token, "000000"))).toEqual({
    INVALID_CODE: 10,
    RATE_LIMITED: 2,
  });
  expect(await outcome(logInWith(nextCode(), HOME))).toBe("OK");
});

test("recovery codes that were made after the move prove nothing to its undo", async () => {
  const { app, ann, undo } = await start();
  await enrol(app, ann);
  await moveAddress(app, ann, HOME);
  const { recoveryCodes } = await ann.api.twoFactor.regenerateRecoveryCodes.mutate();
  expect(await outcome(undo(await app.linkToken(WORK, "undo"), recoveryCodes[0]))).toBe(
    "INVALID_CODE",
  );
});

test("a second factor that the undo removes is not asked for", async () => {
  const { app, ann: intruder } = await start();
  await moveAddress(app, intruder, HOME);
  await enrol(app, intruder);
  await undoLast(app, WORK);
  expect(await outcome(app.logIn(WORK))).toBe("OK");
});

test("a copied undo link cannot remove the factor that the owner added after recovering", async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  const copied = await app.linkToken(WORK, "undo");
  await changePassword(await app.logIn(WORK), "Intruder1");
  await undoLast(app, WORK);
  await enrol(app, await app.logIn(WORK));
  expect(await outcome(undo(copied))).toBe("INVALID_TOKEN");
});

test.each([
  ["a reset", (app) => resetPassword(app, WORK)],
  ["an undo", (app) => undoLast(app, WORK)],
  ["a changed password", async (app) => changePassword(await app.logIn(WORK))],
])("%s ends a half-made setup", async (_, recover) => {
  const { app, ann } = await start();
  await changePassword(ann);
  const { secret } = await ann.api.twoFactor.begin.mutate();
  await recover(app);
  const { api } = await app.logIn(WORK);
  expect(await outcome(api.twoFactor.confirm.mutate({ code: codeFor(app, secret) }))).toBe(
    "INVALID_CODE",
  );
});

test("neither a reset nor an undo gives fresh guesses, even in the browser that did it", async () => {
  const { app, ann, logInWith } = await start();
  await enrol(app, ann);
  await race(10, () => logInWith("000000"));
  const { api } = app.client();
  await api.auth.resetPassword.mutate({ token: await app.resetLink(WORK), newPassword: PASSWORD });
  const { challenge } = await refusal(api.auth.login.mutate({ email: WORK, password: PASSWORD }));
  expect(await outcome(api.twoFactor.verify.mutate({ challenge, code: "000000" }))).toBe(
    "RATE_LIMITED",
  );
  expect(await outcome(logInWith("000000"))).toBe("RATE_LIMITED");
});

test("a reset's form can drop recovery codes that were made lately, and never the second factor", async () => {
  const { app, ann, logInWith } = await start();
  const { nextCode } = await enrol(app, ann);
  const { recoveryCodes } = await ann.api.twoFactor.regenerateRecoveryCodes.mutate();
  const { auth } = app.client().api;
  for (const [keeps, expected] of [
    [true, "OK"],
    [false, "INVALID_CODE"],
  ]) {
    const token = await app.resetLink(WORK);
    const things = await auth.listKeepable.query({ purpose: "reset-password", token });
    await auth.resetPassword.mutate({
      token,
      newPassword: PASSWORD,
      keep: keeps ? things.map((it) => it.id) : [],
    });
    expect(await outcome(logInWith(recoveryCodes.pop()))).toBe(expected);
  }
  expect(await outcome(logInWith(nextCode()))).toBe("OK");
});

test("enrolling ends the tokens that the same session issued before", async () => {
  const program = new TestApp().bearer((await start()).ann.token);
  const before = await program.api.auth.issueTokens.mutate();
  const app = new TestApp(everyone);
  await enrol(app, program);
  expect(await outcome(app.bearer(before.accessToken).api.profile.get.query())).toBe(
    "NOT_SIGNED_IN",
  );
  expect(await outcome(app.client().api.auth.refreshToken.mutate(before))).toBe("INVALID_TOKEN");
});

test("giving a code upgrades no token that was issued before, even by the same session", async () => {
  const { app: lax, ann } = await start();
  const { nextCode } = await enrol(lax, ann);
  await query("update sessions set second_factor_at = null");
  const program = lax.bearer(ann.cookies.get("cruz_session"));
  const before = await program.api.auth.issueTokens.mutate();
  await program.api.auth.reauthenticate.mutate({ code: nextCode() });
  const app = new TestApp(everyone);
  app.now = lax.now;
  const read = ({ accessToken }) => outcome(app.bearer(accessToken).api.profile.get.query());
  expect(await read(before)).toBe(SHUT_OUT);
  expect(await read(await program.api.auth.refreshToken.mutate(before))).toBe(SHUT_OUT);
  const after = await program.api.auth.issueTokens.mutate();
  expect([
    await read(after),
    await read(await program.api.auth.refreshToken.mutate(after)),
  ]).toEqual(["OK", "OK"]);
});

test("a session that has not shown the user's factor is asked for it, and then passes", async () => {
  const { app, ann } = await start(everyone);
  const { nextCode } = await enrol(app, ann);
  await query("update sessions set second_factor_at = null");
  expect(await refusal(ann.api.profile.get.query())).toMatchObject({
    reason: SHUT_OUT,
    needsSecondFactor: true,
  });
  expect((await ann.api.twoFactor.status.query()).needsProof).toBe(true);
  await ann.api.auth.reauthenticate.mutate({ code: nextCode() });
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
});

test("someone who must enrol can correct their email, export and delete", async () => {
  const app = new TestApp(everyone);
  const [ann, bob] = [await app.signUp({ email: "typo@example.com" }), await app.signUp()];
  await moveAddress(app, ann, HOME);
  await enrol(app, ann);
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
  expect(await outcome(bob.api.account.export.query())).toBe("OK");
  expect(await outcome(bob.api.account.delete.mutate())).toBe("OK");
});

test("an undo says beforehand that it will turn two-factor off", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  await enrol(app, ann);
  const token = await app.linkToken(ann.email, "undo");
  expect((await ann.api.account.undoPreview.query({ token })).removesSecondFactor).toBe(true);
});
