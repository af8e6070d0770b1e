import { describe, expect, test } from "vitest";
import { HOUR, TestApp } from "#test/app.ts";
import { outcome, race, refusal } from "#test/client.ts";

const reset = (app, token, newPassword = "NewSecret2") =>
  app.client().api.auth.resetPassword.mutate({ token, newPassword });
const verify = (app, token) => app.client().api.auth.verifyEmail.mutate({ token });

describe("verification", () => {
  test("a link works once, from any browser, however it was pasted", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    const token = await app.linkToken(ann.email, "verify-email");
    expect(await race(5, () => verify(app, ` ${token}\r\n`))).toEqual({ OK: 1, INVALID_TOKEN: 4 });
    expect((await ann.api.auth.session.query()).user.emailVerified).toBe(
      new Date(app.now).toISOString(),
    );
    expect(await refusal(verify(app, token))).toMatchObject({
      code: "BAD_REQUEST",
      reason: "INVALID_TOKEN",
    });
  });

  test("a link lasts 48 hours, and a new one can be had until the address is verified", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    const first = await app.linkToken(ann.email, "verify-email");
    app.advance(1);
    await ann.api.auth.resendVerification.mutate();
    const second = await app.linkToken(ann.email, "verify-email");
    app.advance(48 * HOUR - 1);
    expect(await outcome(verify(app, first))).toBe("INVALID_TOKEN");
    expect(await outcome(verify(app, second))).toBe("OK");
    await ann.api.auth.resendVerification.mutate();
    expect(await app.mail(ann.email)).toHaveLength(2);
  });
});

describe("password reset", () => {
  test("known and unknown addresses get the same answer", async () => {
    const app = new TestApp();
    for (const email of [(await app.signUp()).email, "nobody@example.com"]) {
      const ask = async () =>
        expect(await app.client().api.auth.requestPasswordReset.mutate({ email })).toEqual({
          success: true,
        });
      expect(await app.roundTrips(ask)).toEqual({ d1: 2, kv: 0 });
    }
    expect(await app.mail("nobody@example.com")).toEqual([]);
  });

  test("a reset kills everything that a stranger had who registered the address first", async () => {
    const app = new TestApp();
    const stranger = await app.signUp();
    const { email } = stranger;
    const { refreshToken } = await stranger.api.auth.issueTokens.mutate();
    const [spare, token] = [await app.resetLink(email), await app.resetLink(email)];
    await reset(app, token);

    expect(await outcome(stranger.api.profile.get.query())).toBe("NOT_SIGNED_IN");
    expect(await outcome(stranger.api.auth.refreshToken.mutate({ refreshToken }))).toBe(
      "INVALID_TOKEN",
    );
    expect(await outcome(app.logIn(email))).toBe("INVALID_CREDENTIALS");
    expect(await outcome(reset(app, spare))).toBe("INVALID_TOKEN");
    const owner = await app.logIn(email, "NewSecret2");
    expect((await owner.api.auth.session.query()).user.emailVerified).not.toBeNull();
    expect((await app.mail(email))[0].subject).toBe("Your password was changed");
  });

  test("of ten uses of a link at once one wins, and its password stands", async () => {
    const app = new TestApp();
    const { email } = await app.signUp();
    const token = await app.resetLink(email);
    let winner;
    const attempt = (index) => reset(app, token, `NewSecret${index}`).then(() => (winner = index));
    expect(await race(10, attempt)).toEqual({ OK: 1, INVALID_TOKEN: 9 });
    expect(await outcome(app.logIn(email, `NewSecret${winner}`))).toBe("OK");
  });

  test("a rejected password leaves the link usable", async () => {
    const app = new TestApp();
    const token = await app.resetLink((await app.signUp()).email);
    expect((await refusal(reset(app, token, "weak"))).fieldErrors).toHaveProperty("newPassword");
    expect(await outcome(reset(app, token))).toBe("OK");
  });

  test.each([
    [24, {}],
    [2, { passwordResetTokenExpiryHours: 2 }],
  ])("a link lasts %i hours with %j", async (hours, auth) => {
    const app = new TestApp({ config: { auth } });
    const { email } = await app.signUp();
    const older = await app.resetLink(email);
    app.advance(1);
    const newer = await app.resetLink(email);
    app.advance(hours * HOUR - 1);
    expect(await outcome(reset(app, older))).toBe("INVALID_TOKEN");
    expect(await outcome(reset(app, newer))).toBe("OK");
  });

  test("a link is good for its own purpose only", async () => {
    const app = new TestApp();
    const { email } = await app.signUp();
    expect(await outcome(reset(app, await app.linkToken(email, "verify-email")))).toBe(
      "INVALID_TOKEN",
    );
    expect(await outcome(verify(app, await app.resetLink(email)))).toBe("INVALID_TOKEN");
  });

  test("a forged host never reaches the link", async () => {
    const app = new TestApp({ vars: { APP_URL: "http://localhost:4000/" } });
    const { email } = await app.signUp();
    const forger = app.client({
      Host: "other.test",
      "X-Forwarded-Host": "other.test",
      "Content-Type": "application/json",
    });
    await forger.fetch("http://other.test/api/trpc/auth.requestPasswordReset", {
      method: "POST",
      body: JSON.stringify({ email }),
    });
    const [{ text, html }] = await app.mail(email);
    expect(text).toContain("http://localhost:4000/auth/reset-password/");
    expect(text + html).not.toContain("other.test");
  });
});
