import { expect, test } from "vitest";
import { HOUR, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { enrol } from "./phone.ts";

const HELD = "SECOND_FACTOR_SETUP_REQUIRED";

test("required of everyone, it holds a user until they have verified and enrolled", async () => {
  const app = new TestApp({ config: { twoFactor: { required: "everyone" } } });
  const ann = await app.signUp();
  const read = () => outcome(ann.api.profile.get.query());
  expect([await read(), await outcome(ann.api.auth.issueTokens.mutate())]).toEqual([HELD, HELD]);
  expect((await ann.api.auth.session.query()).session.requiredPage).toBe("/settings/two-factor");

  app.advance(HOUR);
  await ann.api.auth.resendVerification.mutate();
  await ann.api.auth.verifyEmail.mutate({ token: await app.linkToken(ann.email, "verify-email") });
  await ann.api.auth.reauthenticate.mutate({ password: PASSWORD });
  await enrol(app, ann);
  expect(await read()).toBe("OK");
  await ann.api.twoFactor.disable.mutate();
  expect(await read()).toBe(HELD);
});

test("switched off, it is required of nobody", async () => {
  const app = new TestApp({ config: { twoFactor: { enabled: false, required: "everyone" } } });
  expect(await outcome((await app.signUp()).api.profile.get.query())).toBe("OK");
});
