import { expect, test } from "vitest";
import { changePassword, resetPassword, undoLast } from "#server/account/tests/changes.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { email, startUnsettled } from "./unsettled.ts";
import { ways } from "./way-in.ts";

test("the owner reclaims an account that they verified for a stranger", async () => {
  const { app, maker, useLink } = await startUnsettled();
  const owner = app.client();
  const { reason, token } = await refusal(useLink(owner));
  expect([reason, await owner.isSignedIn()]).toEqual(["ACCOUNT_UNSETTLED", false]);
  expect(await maker.isSignedIn()).toBe(true);
  await owner.api.auth.reclaim.mutate({ token });
  expect([await owner.isSignedIn(), await maker.isSignedIn()]).toEqual([true, false]);
  expect(await outcome(app.logIn(email))).toBe("INVALID_CREDENTIALS");
  expect(await outcome(useLink())).toBe("OK");
});

test("a stranger who used up its reset links cannot block the one after the reclaim", async () => {
  const { app, useLink } = await startUnsettled();
  const ask = () => outcome(app.client().api.auth.requestPasswordReset.mutate({ email }));
  while ((await ask()) === "OK");
  const { token } = await refusal(useLink());
  await app.client().api.auth.reclaim.mutate({ token });
  expect([await ask(), await ask()]).toEqual(["OK", "RATE_LIMITED"]);
});

test("an honest user gives the password, keeps everything, and is asked only once", async () => {
  const { app, maker, useLink } = await startUnsettled();
  const { token } = await refusal(useLink());
  await app.bearer((await app.logIn(email)).token).api.auth.verifyEmail.mutate({ token });
  expect(await useLink()).toMatchObject({ wasReclaimed: false });
  expect([await maker.isSignedIn(), await outcome(app.logIn(email))]).toEqual([true, "OK"]);
});

test("neither a password login nor the token settles anything by itself", async () => {
  const { app, useLink } = await startUnsettled();
  const { token } = await refusal(useLink());
  await app.logIn(email);
  await (await app.signUp()).api.auth.verifyEmail.mutate({ token });
  expect(await outcome(useLink())).toBe("ACCOUNT_UNSETTLED");
});

test.each(["cruz_session", "cruz_device"])("a browser with its %s is not asked", async (name) => {
  const { app, maker, useLink } = await startUnsettled();
  const browser = app.client();
  browser.cookies.set(name, maker.cookies.get(name));
  expect(await useLink(browser)).toMatchObject({ wasReclaimed: false });
  expect([await outcome(useLink()), await outcome(app.logIn(email))]).toEqual(["OK", "OK"]);
});

test("a token that was given before the account was settled cannot reclaim it", async () => {
  const { app, maker, useLink } = await startUnsettled();
  const { token } = await refusal(useLink());
  await useLink(maker);
  expect(await outcome(app.client().api.auth.reclaim.mutate({ token }))).toBe("INVALID_TOKEN");
});

test("a client that verifies with its JWT leaves nothing to ask", async () => {
  const app = new TestApp();
  const { accessToken } = await (await app.signUp({ email })).api.auth.issueTokens.mutate();
  const token = await app.linkToken(email, "verify-email");
  await app.bearer(accessToken).api.auth.verifyEmail.mutate({ token });
  expect(await outcome(ways[0].enter(app, app.client(), email))).toBe("OK");
});

test("a reset settles it", async () => {
  const { app, maker, useLink } = await startUnsettled();
  await resetPassword(app, email, "Recovered1");
  expect([await maker.isSignedIn(), await outcome(useLink())]).toEqual([false, "OK"]);
});

test("an account that a stranger moved here is not handed over while they can take it back", async () => {
  const app = new TestApp();
  const stranger = await app.signUp({ isVerified: true });
  await stranger.api.account.changeEmail.mutate({ newEmail: email });
  const owner = app.client();
  await owner.api.account.confirmEmailChange.mutate({
    token: await app.linkToken(email, "change-email"),
  });
  await changePassword(stranger);
  async function reclaim() {
    const { token } = await refusal(ways[0].enter(app, owner, email));
    return owner.api.auth.reclaim.mutate({ token });
  }
  for (const take of [reclaim, () => resetPassword(app, email), () => undoLast(app, email)])
    expect(await outcome(take())).toBe("MOVE_NOT_FINAL");
  app.advance(8 * DAY);
  await reclaim();
  expect([await owner.isSignedIn(), await stranger.isSignedIn()]).toEqual([true, false]);
});
