import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { programOf } from "../../api-keys/tests/key.ts";
import { samlWith, start } from "./company.ts";

test("only a key that is bound to the organisation, and was made after passing the provider, gets in", async () => {
  const { app, acme, orgId } = await start();
  const ann = await acme.invite(acme.at("ann"));
  const make = (user, input?) => programOf(app, user, { scopes: ["org:read"], ...input });
  const older = await make(ann, { orgId });
  await acme.link(ann);
  const [unbound, bound] = [await make(ann), await make(ann, { orgId })];
  await acme.set("require", { isRequired: true });
  const guests = await make(await acme.invite("guest@example.com"));
  expect(await outcome(make(await app.logIn(ann.email), { orgId }))).toBe("SSO_REQUIRED");

  await ann.api.auth.logout.mutate();
  app.advance(3 * DAY);
  expect(await Promise.all([older, unbound, bound, guests].map((it) => acme.entry(it)))).toEqual([
    "SSO_REQUIRED",
    "SSO_REQUIRED",
    "OK",
    "OK",
  ]);
});

test("the undo page names the provider that it would suspend, and only the later keys", async () => {
  const { app, acme, owner } = await start();
  const makeKey = (name) => owner.api.apiKey.create.mutate({ name, scopes: ["org:read"] });
  await makeKey("Earlier");
  await makeKey("Later");
  const token = await app.linkToken(owner.email, "undo");
  await acme.set("saveConnection", { saml: await samlWith() });
  const { removes } = await app.client().api.account.undoPreview.query({ token });
  expect(removes.toSorted()).toEqual([
    "API key “Later”",
    expect.stringContaining("single sign-on stops there"),
  ]);
});
