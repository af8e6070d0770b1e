import { expect, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";

test("a new login in the same browser ends the session that it replaces, and no other", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const phone = await app.logIn(ann.email);
  await outcome(ann.api.auth.login.mutate({ email: ann.email, password: "Wrong" }));
  expect(await ann.isSignedIn()).toBe(true);
  await ann.api.auth.login.mutate({ email: ann.email, password: PASSWORD });
  const signedIn = [ann, app.bearer(ann.token), phone].map((it) => it.isSignedIn());
  expect(await Promise.all(signedIn)).toEqual([true, false, true]);
});

test.each([
  [{ app: { name: "Acme Notes" } }, "My-acmeNOTES-1", "INVALID_INPUT"],
  [{ app: { name: "Pass" } }, PASSWORD, "OK"],
  [{ auth: { passwordPolicy: { barredWords: ["Zürich"] } } }, "Zurich2026", "INVALID_INPUT"],
  [{ auth: { passwordPolicy: { barredWords: [] } } }, "CruzStarter1", "OK"],
])("with %j, the password %s is %s", async (config, password, expected) => {
  expect(await outcome(new TestApp({ config }).signUp({ password }))).toBe(expected);
});

test("an email with an accent before the @ is told the cause", async () => {
  const app = new TestApp();
  expect((await refusal(app.signUp({ email: "jörg@example.com" }))).message).toContain("accents");
  expect(await outcome(app.signUp({ email: "jorg@müller.example" }))).toBe("OK");
});

test("an expired access token says so", async () => {
  const app = new TestApp();
  const { accessToken } = await (await app.signUp()).api.auth.issueTokens.mutate();
  app.advance(16 * MINUTE);
  expect(await refusal(app.bearer(accessToken).api.auth.whoAmI.query())).toMatchObject({
    reason: "NOT_SIGNED_IN",
    message: expect.stringContaining("access token has expired"),
  });
});

test("an app on a .localhost name is local", async () => {
  const APP_URL = "http://my-app.localhost:5173";
  const app = new TestApp({ vars: { APP_URL } });
  expect((await app.mail((await app.signUp()).email))[0].text).toContain(APP_URL);
});
