import { Secret } from "otpauth";
import { expect, test } from "vitest";
import { HOUR, JWT_SECRET, MINUTE, TestApp } from "#test/app.ts";
import { outcome, race, refusal } from "#test/client.ts";
import { dumpD1, query } from "#test/storage.ts";
import { findStep } from "../totp.ts";
import { codeFor, enrol } from "./phone.ts";

async function start() {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  const getChallenge = async (password?) =>
    (await refusal(app.logIn(ann.email, password))).challenge;
  const verify = async (code, challenge?) =>
    app
      .client()
      .api.twoFactor.verify.mutate({ challenge: challenge ?? (await getChallenge()), code });
  return { app, ann, getChallenge, verify, ...(await enrol(app, ann)) };
}

// RFC 6238, appendix B, for SHA-1. A six-digit code is the end of the eight-digit one.
test.each([
  [59, "94287082"],
  [1111111109, "07081804"],
  [1111111111, "14050471"],
  [1234567890, "89005924"],
  [2000000000, "69279037"],
  [20000000000, "65353130"],
])("at %i seconds the code is %s", (seconds, code) => {
  const { base32 } = Secret.fromLatin1("12345678901234567890");
  expect(findStep(base32, code.slice(2), new Date(seconds * 1000))).toBe(Math.floor(seconds / 30));
  expect(findStep(base32, code.slice(2), new Date((seconds + 60) * 1000))).toBeNull();
});

test("nothing changes until a first code confirms it, and only `begin` gives the secret", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  const { secret, uri } = await ann.api.twoFactor.begin.mutate();
  expect(uri).toMatch(new RegExp(`^otpauth://totp/.*secret=${secret}`));
  expect(await outcome(ann.api.twoFactor.confirm.mutate({ code: "wrong" }))).toBe("INVALID_CODE");
  expect(await outcome(app.logIn(ann.email))).toBe("OK");
  const program = app.bearer((await ann.api.auth.issueTokens.mutate()).accessToken);
  for (const { api } of [ann, ann.copy(), program])
    expect(await api.twoFactor.status.query()).toEqual({
      isOn: false,
      recoveryCodesLeft: 0,
      isSettingUp: true,
    });
  await ann.api.twoFactor.confirm.mutate({ code: codeFor(app, secret) });
  expect(await outcome(ann.api.twoFactor.begin.mutate())).toBe("TWO_FACTOR_ENABLED");
});

test("login gives a challenge, which a code turns into a session, once each", async () => {
  const { app, ann, getChallenge, verify, nextCode } = await start();
  const refused = await refusal(app.logIn(ann.email));
  expect(refused).toMatchObject({ code: "UNAUTHORIZED", reason: "SECOND_FACTOR_REQUIRED" });
  expect(await app.bearer(refused.challenge).isSignedIn()).toBe(false);
  const code = nextCode();
  const { user, session } = await verify(`${code.slice(0, 3)} ${code.slice(3)}`, refused.challenge);
  expect([user.id, await app.bearer(session.token).isSignedIn()]).toEqual([ann.id, true]);
  expect(await outcome(verify(code))).toBe("INVALID_CODE");
  expect(await outcome(verify(nextCode(), refused.challenge))).toBe("INVALID_TOKEN");
  const fresh = nextCode();
  expect(await race(3, () => verify(fresh))).toEqual({ OK: 1, INVALID_CODE: 2 });
  const old = await getChallenge();
  app.advance(5 * MINUTE);
  expect(await outcome(verify(nextCode(), old))).toBe("INVALID_TOKEN");
});

test("ten recovery codes work once each, until they are replaced, and D1 shows no secret", async () => {
  const { ann, verify, secret, recoveryCodes } = await start();
  const stored = JSON.stringify(await dumpD1());
  expect(
    [secret, ...recoveryCodes].filter((it) => stored.includes(it.replaceAll("-", ""))),
  ).toEqual([]);
  expect(new Set(recoveryCodes).size).toBe(10);
  expect(await race(3, () => verify(recoveryCodes[0].toUpperCase()))).toEqual({
    OK: 1,
    INVALID_CODE: 2,
  });
  const fresh = (await ann.api.twoFactor.regenerateRecoveryCodes.mutate()).recoveryCodes;
  expect([await outcome(verify(recoveryCodes[1])), await outcome(verify(fresh[1]))]).toEqual([
    "INVALID_CODE",
    "OK",
  ]);
});

test("guesses are throttled for the account, across challenges and clients", async () => {
  const { app, verify, nextCode } = await start();
  expect(await race(12, () => verify("wrong"))).toEqual({ INVALID_CODE: 10, RATE_LIMITED: 2 });
  expect(await outcome(verify(nextCode()))).toBe("RATE_LIMITED");
  app.advance(HOUR);
  expect(await outcome(verify(nextCode()))).toBe("OK");
});

test("a reset does not skip it, and kills open challenges", async () => {
  const { app, ann, getChallenge, verify, nextCode } = await start();
  const open = await getChallenge();
  await ann.api.auth.resetPassword.mutate({
    token: await app.resetLink(ann.email),
    newPassword: "NewSecret2",
  });
  expect(await outcome(verify(nextCode(), open))).toBe("INVALID_TOKEN");
  expect(await outcome(verify(nextCode(), await getChallenge("NewSecret2")))).toBe("OK");
});

test("turned off by the user or the config, the password is enough", async () => {
  const { app, ann } = await start();
  expect(
    await outcome(new TestApp({ config: { twoFactor: { enabled: false } } }).logIn(ann.email)),
  ).toBe("OK");
  await ann.api.twoFactor.disable.mutate();
  expect(await outcome(app.logIn(ann.email))).toBe("OK");
  expect((await app.mail(ann.email))[0].text).toContain("was turned off");
});

test("after a rotation the sweep reseals the secret, so the old key can go", async () => {
  const { ann, secret } = await start();
  const vars = { JWT_SECRET: "7d793037a0760186574b0282f2f435e7-new" };
  await new TestApp({ vars: { ...vars, JWT_SECRET_PREVIOUS: JWT_SECRET } }).sweep();
  const app = new TestApp({ vars });
  app.advance(MINUTE);
  const { challenge } = await refusal(app.logIn(ann.email));
  expect(
    await outcome(
      app.client().api.twoFactor.verify.mutate({ challenge, code: codeFor(app, secret) }),
    ),
  ).toBe("OK");
});

test("after a rescue, setup takes no old recovery code, and a slip is no failed login", async () => {
  const { ann, recoveryCodes } = await start();
  await query("delete from totp_secrets");
  await ann.api.twoFactor.begin.mutate();
  expect(await outcome(ann.api.twoFactor.confirm.mutate({ code: recoveryCodes[0] }))).toBe(
    "INVALID_CODE",
  );
  expect((await ann.api.audit.list.query()).items[0].action).toBe("two-factor.enabled");
});
