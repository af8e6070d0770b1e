import { beforeEach, expect, test } from "vitest";
import { Assistant } from "#server/mcp/tests/assistant.ts";
import { Vendor } from "#server/scim/tests/vendor.ts";
import { sealSecret } from "#server/sso/connections.ts";
import { Company, oidcAt } from "#server/sso/tests/company.ts";
import { codeFor } from "#server/two-factor/tests/phone.ts";
import { TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { procedures } from "#test/procedures.ts";
import { count, dumpD1, query } from "#test/storage.ts";
// What version 0.3.0 stored, and what its users held. Never edit it.
import released from "./format-3.json";
import { restore } from "./restore.js";

// Acme requires OpenID Connect, and has a directory. Ann came through its provider, and Bob is confirming his link.
// Beta has SAML: Cyd's answer has just been posted, and Dee was removed. Eve has moved, and Fay has two-factor on.
const { held } = released;
let app, acme, beta;

beforeEach(async () => {
  await restore(released, 25);
  app = Object.assign(new TestApp(), { now: released.now + 60_000 });
  acme = Object.assign(new Company(app, held.orgId), { domain: held.domain });
  beta = Object.assign(new Company(app), held.beta);
});

const browserOf = (name) =>
  Object.assign(app.client(), { cookies: new Map(Object.entries(held.cookies[name])) });

test("every row is whole after the migrations, and every procedure is there", async () => {
  expect(await dumpD1()).toMatchObject(released.d1);
  const { "auth.listRevocable": _removed, ...kept } = released.procedures;
  expect(procedures).toMatchObject(kept);
});

test("a session, a JWT and an API key still meet the organisation's rule, and a password session still does not", async () => {
  const clients = [
    browserOf("ann"),
    app.bearer(held.pair.accessToken),
    app.bearer(held.key),
    browserOf("bob"),
  ];
  expect(await Promise.all(clients.map((it) => acme.entry(it)))).toEqual([
    "OK",
    "OK",
    "OK",
    "SSO_REQUIRED",
  ]);
});

test("a session that the provider began is limited to its organisation, and no other is", async () => {
  const isLimited = async (name) => (await browserOf(name).api.sso.getLimit.query()).isLimited;
  expect([await isLimited("ann"), await isLimited("bob")]).toEqual([true, false]);
});

test("a refresh token works, and an earlier one of its chain ends the session", async () => {
  const refresh = (pair) => outcome(app.client().api.auth.refreshToken.mutate(pair));
  expect([await refresh(held.pair), await refresh(held.usedPair)]).toEqual(["OK", "INVALID_TOKEN"]);
  expect(await browserOf("ann").isSignedIn()).toBe(false);
});

test("a connected app's tokens and an unused code work", async () => {
  const assistant = Object.assign(new Assistant(app), held.assistant);
  expect((await assistant.call("org_get", { orgId: held.orgId })).name).toBe("Acme");
  expect((await assistant.refresh()).status).toBe(200);
  expect((await new Assistant(app, held.waiting.id).redeem(held.waiting.code)).status).toBe(200);
});

test("the sealed client secret opens, and the link leads to the same account", async () => {
  // The mock provider has another port in each run.
  await query("update sso_connections set issuer = ? where saml is null", oidcAt().issuer);
  expect((await acme.logIn(acme.at("ann"))).id).toBe(held.annId);
});

test("single sign-ons that were under way finish, and a removal is remembered", async () => {
  await query("delete from scim_tokens");
  await browserOf("linking").api.sso.finish.mutate({ orgId: held.orgId, token: held.linkToken });
  const { user } = await beta.complete(browserOf("returning"), { query: held.samlQuery });
  expect(user.email).toBe(beta.at("cyd"));

  await query("delete from org_activity");
  await query("delete from identities where email = ?", beta.at("dee"));
  await query(
    "update sso_connections set saml = null, client_id = 'app', issuer = ?, sealed_secret = ? where org_id = ?",
    oidcAt().issuer,
    (await sealSecret(app.container(), beta.orgId, "s3cret")).sealedSecret,
    beta.orgId,
  );
  expect((await refusal(beta.logIn(beta.at("dee")))).problem).toBe("removed");
});

test("the SCIM token opens its directory, and a deactivation ends the session that the provider began", async () => {
  const vendor = new Vendor(app, { url: "/scim/v2", token: held.scimToken });
  expect(await vendor.find('externalId eq "7" and title eq "Chief"')).toEqual([held.directoryId]);
  expect(await vendor.membersOf(held.groupId)).toEqual([held.directoryId]);
  await vendor.setActive(held.directoryId, false);
  expect(await browserOf("ann").isSignedIn()).toBe(false);
});

test("queued jobs run", async () => {
  await app.sweep();
  expect([await acme.roleOf(acme.at("ann")), await count("jobs")]).toEqual(["ADMIN", 0]);
  const token = await app.linkToken("fay@example.com", "reset-password");
  await app.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2" });
});

test("an undo link and a two-factor challenge work, and a six-digit code does not", async () => {
  const { account, emailCode, twoFactor } = app.client().api;
  await account.undo.mutate({ token: held.undoToken, newPassword: "NewSecret2" });
  await app.logIn("eve@example.com", "NewSecret2");
  expect(await outcome(emailCode.verify.mutate(held.emailCode))).toBe("INVALID_CODE");
  const { user } = await twoFactor.verify.mutate({
    challenge: held.challenge,
    code: codeFor(app, held.secret),
  });
  expect(user.email).toBe("fay@example.com");
});
