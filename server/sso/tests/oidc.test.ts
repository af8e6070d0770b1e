import { expect, test } from "vitest";
import { HOUR, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import built from "../../../build/server/index.js";
import { toPerson } from "../oidc/login.ts";
import { isProviderUrl } from "../urls.ts";
import { Company, oidcAt, start } from "./company.ts";

test("an issuer must be one tenant's, and answer directly, briefly and as itself", async () => {
  const { acme } = await start({ protocol: "oidc" });
  const before = await query("select * from sso_connections");
  for (const [name, words] of [
    ["down", "did not answer"],
    ["huge", "did not answer"],
    ["moved", "no OpenID discovery"],
    ["alias", "another issuer"],
    ["script", "https"],
    ["main/common/v2.0", "any company"],
  ]) {
    const { fieldErrors } = await refusal(acme.set("saveConnection", { oidc: oidcAt(name) }));
    expect(fieldErrors.issuer[0], name).toContain(words);
    expect(fieldErrors.issuer[0]).not.toContain("Secret details");
  }
  expect(await query("select * from sso_connections")).toEqual(before);
});

test("a deployed app fetches only HTTPS on a public name", async () => {
  const deployed = { settings: { APP_URL: "https://app.example.com" } };
  const urls = [
    "http://id.example.com",
    "https://localhost",
    "https://127.0.0.1",
    "https://10.0.0.1",
    "https://0x7f.1",
    "https://[::1]",
    "https://db.internal",
    "https://intranet",
    "https://a:b@id.example.com",
  ];
  expect(urls.filter((url) => isProviderUrl(deployed, url))).toEqual([]);
  expect(isProviderUrl(deployed, "https://id.example.com:8443/realms/a")).toBe(true);
  const { acme, orgId } = await start({ protocol: "oidc" });
  const mail = { EMAIL_PROVIDER: "cloudflare", EMAIL_FROM: "a@example.com" };
  const moved = new Company(new TestApp({ vars: { ...deployed.settings, ...mail } }), orgId);
  expect(await outcome(moved.logIn(acme.at("ann")))).toBe("SSO_UNAVAILABLE");
});

test("an error names what was wrong with the ID token, and makes no account", async () => {
  const { app, acme } = await start({ protocol: "oidc" });
  for (const [person, problem] of [
    [{ claims: { aud: "other" } }, "audience"],
    [{ claims: { iss: "https://other.example" } }, "issuer"],
    [{ claims: { nonce: "other" } }, "request"],
    [{ now: app.now - HOUR * 1000 }, "clock"],
    [{ key: "other" }, "certificate"],
    [{ userinfo: {} }, "email"],
    [{ userinfo: { preferred_username: acme.at("ann") } }, "email"],
    [{ claims: { email_verified: false } }, "email"],
    [{ userinfo: { email_verified: false }, claims: { email: acme.at("ann") } }, "email"],
    [{ error: "access_denied" }, "denied"],
    [{ isDown: true }, "SSO_UNAVAILABLE"],
  ]) {
    const error = await refusal(acme.logIn({ email: acme.at("ann"), ...person }));
    expect(error.problem ?? error.reason, JSON.stringify(person)).toBe(problem);
  }
  expect(await count("identities")).toBe(1);
});

test("the email may come from the userinfo endpoint or Entra's username, and the secret may go in a header", async () => {
  const { acme } = await start({ protocol: "oidc" });
  await acme.set("saveConnection", { oidc: { ...oidcAt(), clientId: "basic" } });
  expect((await acme.logIn({ subject: "1", userinfo: { email: acme.at("ann") } })).email).toBe(
    acme.at("ann"),
  );
  const claims = { tid: "tenant", preferred_username: acme.at("bob") };
  expect((await acme.logIn({ subject: "2", userinfo: {}, claims })).email).toBe(acme.at("bob"));
});

test("a personal Google account does not pass for one of the company's", () => {
  const claims = {
    iss: "https://accounts.google.com",
    sub: "1",
    email: "ann@acme.example",
    email_verified: true,
  };
  expect(() => toPerson(claims, [])).toThrow("personal account");
  expect(toPerson({ ...claims, hd: "acme.example" }, [])).toMatchObject({
    email: claims.email,
    authenticatedAt: undefined,
  });
});

test("providers as public reports show them", async () => {
  const { acme, owner } = await start({ protocol: "oidc" });
  const { email } = owner;
  const inToken = (claims) => ({ userinfo: {}, claims });
  const wellKnown = ".well-known/openid-configuration";
  for (const [oidc, person, problem] of [
    [oidcAt("slash")],
    [oidcAt(`slash/${wellKnown}`)],
    [oidcAt("main/")],
    [oidcAt(`by-query/${wellKnown}?appid=1`)],
    [oidcAt("adfs"), inToken({ upn: email })],
    [{ ...oidcAt("basic-only"), clientId: "basic", clientSecret: "s3-cr_et" }],
    [{ ...oidcAt(), clientId: "basic" }, { isStrict: true }],
    [oidcAt(), inToken({ email: "", tid: "1", preferred_username: email })],
    [oidcAt(), inToken({ emails: ["boss@example.com", email] })],
    [oidcAt(), { userinfo: { email: null }, claims: { email } }],
    [oidcAt(), inToken({ tid: "1", preferred_username: acme.at("a#EXT#") }), "email"],
    [oidcAt(), { alg: "HS256" }, "algorithm"],
    [oidcAt("shared-key"), { alg: "HS256" }, "algorithm"],
  ]) {
    // Each save sends a security email.
    await query("delete from throttles");
    await acme.set("saveConnection", { oidc });
    const error = await acme.pass(owner, { email, ...person }).then(
      () => undefined,
      (it) => it,
    );
    expect(error?.data.problem ?? error?.message, JSON.stringify([oidc, person])).toBe(problem);
  }
  expect(toPerson({ email, given_name: "Ann", family_name: "Lee" }, []).name).toBe("Ann Lee");
});

test("when the provider is down, only an owner is led to the settings", async () => {
  const { app, acme, owner, orgId } = await start(
    { protocol: "oidc", isRequired: true },
    { worker: built },
  );
  const ann = await acme.invite(acme.at("ann"));
  await query("update sso_connections set issuer = ?", oidcAt("down").issuer);
  const hasLink = async (client) =>
    (await (await client.fetch(`/auth/sso/${orgId}`)).text()).includes(`href="/orgs/${orgId}/sso"`);
  expect([await hasLink(await app.logIn(owner.email)), await hasLink(ann)]).toEqual([true, false]);
});
