import { expect, test } from "vitest";
import { outcome } from "#test/client.ts";
import { Authenticator } from "../../passkeys/tests/authenticator.ts";
import { start, withOtherOrg } from "./company.ts";

test("a provider cannot add a passkey to an account that has another organisation", async () => {
  const { forged } = await withOtherOrg();
  expect(await outcome(new Authenticator().addTo(forged))).toBe("REAUTH_REQUIRED");
});

test("one that it added earlier opens no later organisation, and ends at the review", async () => {
  const { app, acme } = await start();
  const [passkey, browser] = [new Authenticator(), app.client()];
  await passkey.addTo(await acme.logIn(acme.at("ann")));
  await passkey.logIn(browser);
  const { id: orgId } = await browser.api.org.create.mutate({ name: "Later" });
  expect(await outcome(browser.api.org.get.query({ orgId }))).toBe("REAUTH_REQUIRED");
  await acme.prove(Object.assign(browser, { email: acme.at("ann") }));
  expect(await browser.api.passkey.list.query()).toEqual([]);
});
