import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { findOpenOrg } from "../../api-keys/reach.ts";
import { programOf } from "../../api-keys/tests/key.ts";
import { samlWith, start, withOtherOrg } from "./company.ts";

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

  const keys = await ann.api.apiKey.list.query();
  const marks = [older, unbound, bound].map(
    ({ keyId }) => keys.find((it) => it.id === keyId).orgsNeedingLogin,
  );
  expect(marks).toEqual([[orgId], [orgId], undefined]);

  await ann.api.auth.logout.mutate();
  app.advance(3 * DAY);
  expect(await Promise.all([older, unbound, bound, guests].map((it) => acme.entry(it)))).toEqual([
    "SSO_REQUIRED",
    "SSO_REQUIRED",
    "OK",
    "OK",
  ]);
  // The organisation that a key's sample command names.
  const samples = [unbound, bound].map((it) => findOpenOrg(app.container(), it.keyId));
  expect(await Promise.all(samples)).toEqual([undefined, orgId]);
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

test("a provider's session makes, lists and revokes only the keys of its organisation", async () => {
  const { app, acme, ann, orgId, otherId, forged } = await withOtherOrg();
  const make = (user, input?) => programOf(app, user, { scopes: ["org:read"], ...input });
  const others = await make(ann, { orgId: otherId });
  for (const input of [{}, { orgId: otherId }])
    expect(await outcome(make(forged, input))).toBe("REAUTH_REQUIRED");
  const own = await make(forged, { orgId });
  expect(await acme.entry(own)).toBe("OK");
  expect(await forged.api.apiKey.list.query()).toMatchObject([{ id: own.keyId }]);
  expect(await outcome(forged.api.apiKey.revoke.mutate({ keyId: others.keyId }))).toBe("NOT_FOUND");
  expect(await ann.api.sso.getLimit.query()).toMatchObject({ isLimited: false });
});

test("a key that was made on the provider's word opens no later organisation, unless its user keeps it", async () => {
  const { app, acme } = await start();
  const ann = await acme.invite(acme.at("ann"));
  await acme.link(ann);
  const make = (user, name) => programOf(app, user, { scopes: ["org:read"], name });
  const older = await make(ann, "Older");
  app.advance(1);
  const browser = await acme.logIn(ann.email);
  const [own, planted] = [await make(browser, "Own"), await make(browser, "Planted")];
  const { id: orgId } = await ann.api.org.create.mutate({ name: "Later" });
  const open = (program) => outcome(program.api.org.get.query({ orgId }));
  expect([await acme.entry(planted), await open(planted)]).toEqual(["OK", "REAUTH_REQUIRED"]);
  expect((await planted.api.org.list.query()).items).toHaveLength(1);

  const { unproven } = await ann.api.sso.getLimit.query();
  expect(unproven.map((it) => it.label).toSorted()).toEqual(["API key “Own”", "API key “Planted”"]);
  await acme.prove(ann, [unproven.find((it) => it.label.includes("Own")).id]);
  expect(await Promise.all([older, own, planted].map(open))).toEqual(["OK", "OK", "NOT_SIGNED_IN"]);
});
