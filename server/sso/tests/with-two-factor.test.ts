import { expect, test } from "vitest";
import { MINUTE } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { enrol } from "../../two-factor/tests/phone.ts";
import { limitAccount } from "../unproven.ts";
import { start, withOtherOrg } from "./company.ts";

test("our second factor is still asked for, and the session that follows has passed the provider", async () => {
  const { app, acme, orgId } = await start({ isRequired: true });
  const ann = await acme.logIn(acme.at("ann"));
  const { nextCode } = await enrol(app, ann);
  const [browser, late] = [app.client(), app.client()];
  const { challenge, redirect } = await refusal(
    acme.pass(browser, ann.email, { redirect: "/there" }),
  );
  expect([redirect, await browser.isSignedIn()]).toEqual(["/there", false]);
  await browser.api.twoFactor.verify.mutate({ challenge, code: nextCode() });
  expect(await acme.entry(browser)).toBe("OK");

  const second = await refusal(acme.pass(late, ann.email));
  await acme.set("removeConnection", { orgId });
  expect(
    await outcome(
      late.api.twoFactor.verify.mutate({ challenge: second.challenge, code: nextCode() }),
    ),
  ).toBe("INVALID_TOKEN");
});

test("the provider is no second factor, for an organisation's rule or for setting it up", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true });
  await enrol(app, owner);
  await owner.api.org.requireTwoFactor.mutate({ orgId, isRequired: true });
  expect(await acme.entry(await acme.logIn(acme.at("ann")))).toBe("SECOND_FACTOR_SETUP_REQUIRED");
  app.advance(11 * MINUTE);
  await acme.pass(owner, owner.email);
  expect(await refusal(acme.set("require", { isRequired: false }))).toMatchObject({
    needsSecondFactor: true,
  });
});

test("the inbox alone cannot link an account that has a second factor", async () => {
  const { app, acme } = await start();
  const ann = await app.signUp({ email: acme.at("ann"), isVerified: true });
  await enrol(app, ann);
  expect(await outcome(acme.logIn(ann.email))).toBe("SSO_LINK_REQUIRED");
  expect((await app.mail(ann.email)).map((it) => it.text).join()).not.toContain("/finish/");
});

test("the provider cannot add a second factor, and the user's own one opens the whole account", async () => {
  const { app, acme, ann, otherId: orgId, forged } = await withOtherOrg();
  expect(await outcome(forged.api.twoFactor.begin.mutate())).toBe("REAUTH_REQUIRED");
  const { nextCode } = await enrol(app, ann);
  const browser = app.client();
  const { challenge } = await refusal(acme.pass(browser, ann.email));
  await browser.api.twoFactor.verify.mutate({ challenge, code: nextCode() });
  expect(await outcome(browser.api.org.get.query({ orgId }))).toBe("OK");
});

test.each([
  [[], "OK"],
  [["second-factor"], "SECOND_FACTOR_REQUIRED"],
])(
  "one that was added on the provider's word ends at a review that keeps %j",
  async (keep, login) => {
    const { app, acme } = await start();
    const ann = await acme.logIn(acme.at("ann"));
    await enrol(app, ann);
    expect((await ann.api.sso.getLimit.query()).unproven).toMatchObject([{ id: "second-factor" }]);
    await acme.prove(ann, keep);
    expect(await outcome(acme.pass(app.client(), ann.email))).toBe(login);
    expect((await ann.api.twoFactor.status.query()).recoveryCodesLeft).toBe(keep.length * 10);
  },
);

test("one from before the account was limited needs no review", async () => {
  const { app, acme } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  await enrol(app, ann);
  await acme.prove(ann, ["second-factor"]);
  app.advance(MINUTE);
  await limitAccount((await ann.api.auth.whoAmI.query()).userId, acme.orgId, app.container());
  expect((await ann.api.sso.getLimit.query()).unproven).toEqual([]);
});
