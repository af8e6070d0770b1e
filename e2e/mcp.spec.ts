import * as current from "@modelcontextprotocol/client";
import { Client as OlderClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as OlderTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect } from "@playwright/test";
import * as openid from "openid-client";
import { listen } from "#test/services/loopback.ts";
import { test as base } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

const test = base.extend({
  /** The app's own page. It leads on to another origin, as a hosted assistant's does. */
  async callback({}, provide) {
    const arrivals = [];
    const { url, close } = await listen((request, response) => {
      if (!request.url.startsWith("/callback"))
        return response.setHeader("Content-Type", "text/html").end("<h1>Back in the app</h1>");
      arrivals.push(new URL(request.url, url));
      return response
        .writeHead(request.method === "GET" ? 302 : 405, {
          Location: `${url.replace("127.0.0.1", "localhost")}/done`,
        })
        .end();
    });
    await provide({ url: `${url}/callback`, arrivals });
    close();
  },
});

/** What an official client keeps between steps. */
function providerFor(redirectUrl, state = "state") {
  const kept = {};
  return {
    kept,
    redirectUrl,
    clientMetadata: {
      client_name: "<b>Helper</b>",
      redirect_uris: [redirectUrl],
      token_endpoint_auth_method: "none",
    },
    state: () => state,
    clientInformation: () => kept.client,
    saveClientInformation: (it) => void (kept.client = it),
    tokens: () => kept.tokens,
    saveTokens: (it) => void (kept.tokens = it),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (it) => void (kept.verifier = it),
    discoveryState: () => kept.discovery,
    saveDiscoveryState: (it) => void (kept.discovery = it),
    redirectToAuthorization: (it) => void (kept.url = it.href),
    invalidateCredentials: () => void (kept.tokens = undefined),
  };
}

async function decide(visitor, button) {
  await visitor.page.getByRole("button", { name: button, exact: true }).click();
  await visitor.isOn("Back in the app");
}

const info = { name: "test", version: "1" };
const versionNegotiation = { mode: { pin: "2026-07-28" } };
for (const [version, newClient, Transport] of [
  [1, () => new OlderClient(info), OlderTransport],
  [
    2,
    () => new current.Client(info, { versionNegotiation }),
    current.StreamableHTTPClientTransport,
  ],
]) {
  test(`version ${Number(version)} of the official client connects, calls, refreshes and is cut off`, async ({
    user,
    visitor,
    server,
    callback,
  }) => {
    const authProvider = providerFor(callback.url);
    const { kept } = authProvider;
    const newTransport = () => new Transport(new URL("/mcp", server.url), { authProvider });
    const first = newTransport();
    await expect(newClient().connect(first)).rejects.toThrow();

    await visitor.open(kept.url);
    await visitor.logIn(user.email);
    // To change account, they log out here.
    await visitor.press("Log out");
    await visitor.logIn(user.email);
    await visitor.sees("<b>Helper</b>");
    await visitor.checkPage();
    await visitor.field("Change your profile").uncheck();
    await decide(visitor, "Allow");
    const { searchParams } = callback.arrivals[0];
    await first.finishAuth(version === 1 ? searchParams.get("code") : searchParams);

    const client = newClient();
    await client.connect(newTransport());
    const names = (await client.listTools()).tools.map((it) => it.name);
    expect([names.includes("profile_get"), names.includes("profile_update")]).toEqual([
      true,
      false,
    ]);
    const call = async () => (await client.callTool({ name: "profile_get" })).content[0].text;
    expect(await call()).toContain("Ann Lee");

    const before = kept.tokens.refresh_token;
    await server.query(
      "update mcp_tokens set issued_at = 0 where grant_id in (select id from mcp_grants where client_id = ?)",
      kept.client.client_id,
    );
    expect(await call()).toContain("Ann Lee");
    expect(kept.tokens.refresh_token).not.toBe(before);

    await user.open("/settings/connected-apps");
    await user.sees("Last used");
    await user.checkPage();
    await user.unfold("Revoke <b>Helper</b>");
    await user.press("Yes, revoke it");
    await user.sees("You have not connected any app.");
    await expect(call()).rejects.toThrow(/unauthorized/i);
    await client.close();
  });
}

async function registerConfidential(server, callback, state) {
  const config = await openid.dynamicClientRegistration(
    new URL(server.url),
    { redirect_uris: [callback.url], token_endpoint_auth_method: "client_secret_post" },
    undefined,
    { algorithm: "oauth2", execute: [openid.allowInsecureRequests] },
  );
  const pkceCodeVerifier = openid.randomPKCECodeVerifier();
  const { href } = openid.buildAuthorizationUrl(config, {
    redirect_uri: callback.url,
    code_challenge: await openid.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: "S256",
    state,
  });
  const checks = { pkceCodeVerifier, expectedState: state };
  const finish = () => openid.authorizationCodeGrant(config, callback.arrivals.at(-1), checks);
  return { config, href, finish };
}

test("someone who must sign up first connects a confidential client, whose request is long", async ({
  visitor,
  server,
  callback,
}) => {
  const { config, href, finish } = await registerConfidential(server, callback, "s".repeat(3000));
  await visitor.open(href);
  await visitor.follow(/^(Sign up|Create an account)/);
  await visitor.submit({ Email: visitor.email, Password: PASSWORD }, "Create account");
  await visitor.isOn("Check your inbox");
  await visitor.open(await visitor.link("verify-email"));
  await visitor.press(/^Verify/);
  await decide(visitor, "Allow");

  const { refresh_token } = await openid.refreshTokenGrant(config, (await finish()).refresh_token);
  await openid.tokenRevocation(config, refresh_token);
  await expect(openid.refreshTokenGrant(config, refresh_token)).rejects.toMatchObject({
    error: "invalid_grant",
  });
});

test("a user denies, and later allows after giving their password again", async ({
  user,
  server,
  callback,
}) => {
  const { href, finish } = await registerConfidential(server, callback, "state");
  await user.open(href);
  await decide(user, "Deny");
  await expect(finish()).rejects.toMatchObject({ error: "access_denied" });

  await server.query(
    "update sessions set authenticated_at = 0 where user_id = (select id from identities where email = ?)",
    user.email,
  );
  await user.open(href);
  await user.field("Read your profile").uncheck();
  await user.press("Allow");
  await user.field("Your password").fill(PASSWORD);
  await decide(user, "Confirm and continue");
  const scopes = (await finish()).scope.split(" ");
  expect([scopes.includes("profile:read"), scopes.includes("profile:write")]).toEqual([
    false,
    true,
  ]);

  await user.open(href.replace("callback", "elsewhere"));
  await user.sees("a URL that it has not registered");
});
