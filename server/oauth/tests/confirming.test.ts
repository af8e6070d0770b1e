import { expect, inject, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { companyVars } from "#test/services/providers.ts";
import { count } from "#test/storage.ts";
import { signInWith, vars, visitProvider } from "./browser.ts";

const [ann, bob] = [{ email: "ann@example.com" }, { email: "bob@example.com" }];
const WRONG = {
  reason: "WRONG_USER",
  message: "That is not the account that you are logged in as.",
};
const countAll = () =>
  Promise.all(["identities", "oauth_links", "sessions", "email_tokens"].map((it) => count(it)));

test.each(["github", "oidc", "microsoft"])(
  "at %s, someone who is logged in can confirm only their own account",
  async (provider) => {
    const app = new TestApp({ vars: { ...vars, ...(await companyVars(inject("issuers"))) } });
    const browser = app.client();
    const { user } = await signInWith(browser, provider, ann);
    await signInWith(app.client(), provider, bob);
    const squatted = await app.signUp();
    const [before, cookie] = [await countAll(), browser.cookies.get("cruz_session")];
    // The provider may remember them, so it is asked to let them choose.
    const { url } = await browser.api.oauth.start.mutate({ provider });
    expect(url).toMatch(/prompt=(login|select_account)/);

    for (const other of [
      bob,
      { email: "new@example.com" },
      { email: "unproved@example.com", unverified: "yes" },
      { email: squatted.email },
      { ...ann, subject: "another" },
    ])
      expect(await refusal(signInWith(browser, provider, other))).toMatchObject(WRONG);
    expect([await countAll(), browser.cookies.get("cruz_session")]).toEqual([before, cookie]);
    expect(await squatted.isSignedIn()).toBe(true);
    expect((await signInWith(browser, provider, ann)).user.id).toBe(user.id);
  },
);

test("a client with a bearer token confirms its own account too", async () => {
  const app = new TestApp({ vars });
  const client = app.bearer((await signInWith(app.client(), "github", ann)).session.token);
  app.advance(60 * MINUTE);
  expect(await refusal(signInWith(client, "github", bob))).toMatchObject(WRONG);
  expect(await outcome(signInWith(client, "github", ann))).toBe("OK");
});

test("another account is let in on request, or when the cookie's session has ended", async () => {
  const browser = new TestApp({ vars }).client();
  await signInWith(browser, "github", ann);
  const stale = browser.copy();
  const provider = "github";
  const { url } = await browser.api.oauth.start.mutate({ provider, switchAccount: true });
  const query = await visitProvider(url, bob);
  expect((await browser.api.oauth.complete.mutate({ provider, query })).user).toMatchObject(bob);
  expect((await signInWith(stale, provider, bob)).user).toMatchObject(bob);
});
