import { expect, inject, onTestFinished, test, vi } from "vitest";
import { DAY, HOUR, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, dumpD1, query } from "#test/storage.ts";
import { Assistant, CALLBACK, start } from "./assistant.ts";

const preview = ({ api }, assistant, params?) =>
  api.connectedApp.preview.query({ query: assistant.query(params) });

async function registered(metadata?, options?) {
  const app = new TestApp(options);
  const assistant = new Assistant(app);
  const client = await assistant.register(metadata);
  return { app, assistant, client, ann: await app.signUp({ isVerified: true }) };
}

test("both discovery documents agree, and any origin may read them", async () => {
  const browser = new TestApp().client({ Origin: "https://elsewhere.example" });
  const read = async (path) => (await browser.fetch(`/.well-known/${path}`)).json();
  const [server, resource] = [
    await read("oauth-authorization-server"),
    await read("oauth-protected-resource/mcp"),
  ];
  expect(browser.response.headers.get("Access-Control-Allow-Origin")).toBe("*");
  expect(await read("oauth-protected-resource")).toEqual(resource);
  expect(resource).toMatchObject({
    resource: `${server.issuer}/mcp`,
    authorization_servers: [server.issuer],
  });
  expect(server.scopes_supported).toEqual([...resource.scopes_supported, "offline_access"]);
  expect(server).toMatchObject({
    code_challenge_methods_supported: ["S256"],
    authorization_response_iss_parameter_supported: true,
    token_endpoint_auth_methods_supported: expect.arrayContaining(["none"]),
  });
});

test("switched off, it serves nothing", async () => {
  const app = new TestApp({ config: { mcp: { enabled: false } } });
  for (const path of ["/mcp", "/.well-known/oauth-authorization-server"])
    expect(await (await app.client().fetch(path)).text()).toBe("A page");
});

test.each([
  ["http://localhost/callback", "http://localhost:53124/callback", "OK"],
  ["http://127.0.0.1:33418", "http://127.0.0.1:5/", "OK"],
  ["http://[::1]/callback", "http://[::1]:7/callback", "OK"],
  [
    "cursor://anysphere.cursor-mcp/oauth/callback",
    "cursor://anysphere.cursor-mcp/oauth/callback",
    "OK",
  ],
  ["claude://claude.ai/mcp-auth-callback/sdk", "claude://claude.ai/mcp-auth-callback/sdk", "OK"],
  ["http://localhost/callback", "http://127.0.0.1/callback", "INVALID_INPUT"],
  ["http://localhost/callback", "http://localhost:1/other", "INVALID_INPUT"],
  [CALLBACK, "https://assistant.example:8443/callback", "INVALID_INPUT"],
  [CALLBACK, `${CALLBACK}?more`, "INVALID_INPUT"],
])("an app that registered %s asks for %s: %s", async (uri, redirect_uri, expected) => {
  const { assistant, ann } = await registered({ redirect_uris: [uri], application_type: "web" });
  expect(await outcome(assistant.authorize(ann, { redirect_uri }))).toBe(expected);
});

test.each([
  "javascript:alert(1)",
  "data:text/html,x",
  "file:///x",
  "http://example.com/",
  `${CALLBACK}#x`,
  "x",
  `${CALLBACK}/${"x".repeat(500)}`,
])("%s cannot be registered, and does not fail an app's other URIs", async (uri) => {
  const assistant = new Assistant(new TestApp());
  const answer = await assistant.register({ redirect_uris: [uri] });
  expect(answer).toMatchObject({ status: 400, error: "invalid_redirect_uri" });
  const good = Array.from({ length: 11 }, (_, at) => `${CALLBACK}/${at}`);
  expect((await assistant.register({ redirect_uris: [uri, ...good] })).redirect_uris).toEqual(good);
});

test("unknown grant types and scopes are dropped, and the answer says what was given", async () => {
  const { assistant, ann, client } = await registered({
    grant_types: ["authorization_code", "urn:ietf:params:oauth:grant-type:device_code"],
    scope: "openid",
  });
  expect(client.grant_types).toEqual(["authorization_code", "refresh_token"]);
  expect((await preview(ann, assistant, { scope: "openid mcp:tools" })).scopes).toContain(
    "profile:write",
  );
  const code = await assistant.authorize(ann, { scope: "offline_access profile:read email" });
  expect(await assistant.redeem(code)).toMatchObject({
    scope: "profile:read",
    refresh_token: expect.any(String),
  });
});

test.each([
  [{ code_challenge: undefined }, "invalid_request"],
  [{ code_challenge_method: "plain" }, "invalid_request"],
  [{ response_type: "token" }, "unsupported_response_type"],
  [{ resource: "https://other.example/mcp" }, "invalid_target"],
])("%o gets no code, and its error carries the state and the issuer", async (params, error) => {
  const { assistant, ann } = await registered();
  const { denyUrl } = await preview(ann, assistant, params);
  expect(Object.fromEntries(new URL(denyUrl).searchParams)).toMatchObject({
    error,
    state: "a b&c",
    iss: "http://localhost:5173",
  });
  expect(await outcome(assistant.authorize(ann, params))).toBe("INVALID_INPUT");
});

test("a confidential client needs its secret, which is stored as a hash", async () => {
  const { assistant, ann, client } = await registered({ token_endpoint_auth_method: undefined });
  const code = await assistant.authorize(ann);
  for (const client_secret of [undefined, "wrong"])
    expect(await assistant.redeem(code, { client_secret })).toMatchObject({
      status: 401,
      error: "invalid_client",
    });
  const Authorization = `Basic ${btoa(`${client.client_id}:${client.client_secret}`)}`;
  const { access_token, refresh_token } = await assistant.redeem(code, {}, { Authorization });
  const stored = JSON.stringify(await dumpD1());
  for (const secret of [client.client_secret, code, access_token, refresh_token])
    expect(stored).not.toContain(secret.slice(-64));
  expect(stored).not.toContain(refresh_token.slice(0, -64));
});

test("an unused registration is cleaned up or makes room, and a used one stays", async () => {
  const { app, assistant } = await start(new TestApp());
  const [old, unused] = [new Assistant(app), new Assistant(app)];
  await old.register();
  await query(
    "insert into mcp_clients (position, id, name, redirect_uris) values (20000, 'x', '', '[]')",
  );
  await unused.register();
  expect(await old.redeem("code")).toMatchObject({ status: 401, error: "invalid_client" });
  app.advance(400 * DAY);
  await app.sweep();
  expect([(await unused.redeem("code")).error, (await assistant.redeem("code")).error]).toEqual([
    "invalid_client",
    "invalid_grant",
  ]);
});

test("many users can register from one address, up to a limit", async () => {
  const assistant = new Assistant(new TestApp());
  await assistant.register();
  await query("update throttles set count = 999");
  expect([(await assistant.register()).status, (await assistant.register()).status]).toEqual([
    201, 429,
  ]);
  expect(await assistant.register({ client_name: "x".repeat(20_000) })).toMatchObject({
    status: 413,
    error: "invalid_request",
  });
});

test("a long request gets a short URL, for a day", async () => {
  const { app, assistant, ann } = await registered();
  const state = "s".repeat(5000);
  const response = await app.client().fetch(`/oauth/authorize${assistant.query({ state })}`);
  const input = { query: new URL(response.headers.get("Location"), CALLBACK).search };
  expect(input.query.length).toBeLessThan(50);
  expect((await ann.api.connectedApp.preview.query(input)).denyUrl).toContain(state);
  app.advance(DAY);
  expect((await refusal(ann.api.connectedApp.preview.query(input))).message).toContain("expired");
});

/** An app with a metadata document. Requests for its URL go to the stand-in. */
async function withDocument(options?) {
  const id = `https://assistant.example/${crypto.randomUUID()}`;
  const { fetch } = globalThis;
  const send = (url, init) => fetch(inject("clientDocuments") + new URL(url).pathname, init);
  const fetched = vi.spyOn(globalThis, "fetch").mockImplementation(send);
  onTestFinished(() => fetched.mockRestore());
  const document = { client_id: id, client_name: "Hosted", redirect_uris: [CALLBACK] };
  const publish = ({ body, ...init } = {}) =>
    send(id, { method: "PUT", body: JSON.stringify({ body: { ...document, ...body }, ...init }) });
  await publish();
  const app = new TestApp(options);
  const ann = await app.signUp({ isVerified: true });
  return { app, ann, assistant: new Assistant(app, id), publish, fetched };
}

test("a document is fetched only for consent, and its last good copy outlasts an outage", async () => {
  const { app, ann, assistant, publish, fetched } = await withDocument();
  await publish({
    headers: { "Cache-Control": "max-age=3600" },
    body: {
      token_endpoint_auth_method: "private_key_jwt",
      token_endpoint_auth_methods_supported: ["none", "private_key_jwt"],
    },
  });
  await assistant.redeem(await assistant.authorize(ann));
  app.advance(HOUR / 2);
  await preview(ann, assistant);
  app.advance(HOUR);
  expect([(await assistant.refresh()).status, fetched.mock.calls.length]).toEqual([200, 1]);
  expect(fetched.mock.calls[0][1].headers).toHaveProperty("User-Agent");
  await publish({ status: 403 });
  expect(await preview(ann, assistant)).toMatchObject({
    name: "Hosted",
    publisher: "assistant.example",
  });
  app.advance(HOUR);
  await publish({ body: { redirect_uris: [`${CALLBACK}/new`] } });
  expect(await outcome(preview(ann, assistant))).toBe("INVALID_INPUT");
});

test.each([
  [{ status: 302, headers: { Location: "/other" } }, "answered 302"],
  [{ body: { client_id: "https://other.example/app" } }, "not its own URL"],
  [{ body: { client_name: undefined } }, "no client_name"],
  [{ body: { padding: "x".repeat(20_000) } }, "over 16384 bytes"],
  [{ body: { token_endpoint_auth_method: "private_key_jwt" } }, "method none"],
])("a bad document is named as the cause, and not stored: %#", async (answer, cause) => {
  const { ann, assistant, publish } = await withDocument();
  await publish(answer);
  expect((await refusal(preview(ann, assistant))).message).toContain(cause);
  expect(await count("mcp_clients")).toBe(0);
});

test("only a public HTTPS URL is fetched, and none if documents are off", async () => {
  const { ann, assistant, fetched } = await withDocument();
  for (const client_id of [
    "http://assistant.example/app",
    "https://assistant.example/",
    "https://assistant.example:8443/app",
    "https://user@assistant.example/app",
    "https://127.0.0.1/app",
    "https://[::1]/app",
    "https://app.localhost/app",
  ])
    expect(await outcome(preview(ann, assistant, { client_id })), client_id).toBe("INVALID_INPUT");
  const off = new TestApp({ config: { mcp: { clientDocuments: false } } });
  expect(await outcome(preview(off.bearer(ann.token), assistant))).toBe("INVALID_INPUT");
  expect(fetched).not.toHaveBeenCalled();
});
