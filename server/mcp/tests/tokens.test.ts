import { expect, test } from "vitest";
import { changePassword } from "#server/account/tests/changes.ts";
import { DAY, HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { count } from "#test/storage.ts";
import { Assistant, connect, start } from "./assistant.ts";

const ANN = { name: "Ann", avatarUrl: null };
const times = (length, act) => Promise.all(Array.from({ length }, () => act()));

test("a code needs its client, verifier, redirect URI and resource, and a wrong try does not use it", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const other = await connect(app, ann);
  const code = await assistant.authorize(ann);
  for (const [fields, error] of [
    [{ client_id: other.id }, "invalid_grant"],
    [{ code_verifier: "w".repeat(43) }, "invalid_grant"],
    [{ code_verifier: undefined }, "invalid_request"],
    [{ redirect_uri: "https://assistant.example/other" }, "invalid_grant"],
    [{ resource: "http://localhost:5173/api" }, "invalid_target"],
    [{ grant_type: "password" }, "unsupported_grant_type"],
  ])
    expect(await assistant.redeem(code, fields)).toMatchObject({ status: 400, error });
  expect((await assistant.redeem(code, { resource: "HTTP://LOCALHOST:5173/mcp/" })).status).toBe(
    200,
  );
});

test("a code works once, even in a race, and a later replay ends the grant", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const code = await assistant.authorize(ann);
  let winner;
  app.before(/insert into "mcp_tokens"/, async () => (winner = await assistant.redeem(code)));
  expect([(await assistant.redeem(code)).error, winner.status]).toEqual(["invalid_grant", 200]);
  expect(await assistant.call("profile_get")).toEqual(ANN);
  await assistant.redeem(code);
  expect(await assistant.call("profile_get")).toBe(401);
});

test("an approval that is never used is not listed, expires, and is cleaned up", async () => {
  const app = new TestApp();
  const [ann, assistant] = [await app.signUp({ isVerified: true }), new Assistant(app)];
  const code = await assistant.authorize(ann);
  expect(await ann.api.connectedApp.list.query()).toEqual([]);
  app.advance(10 * MINUTE);
  expect((await assistant.redeem(code)).error).toBe("invalid_grant");
  await app.sweep();
  expect(await count("mcp_grants")).toBe(0);
});

test("processes that share a refresh token all go on, and a replay after the grace ends the grant", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const first = assistant.tokens;
  let pairs = await times(4, () => assistant.refresh(first));
  app.advance(4 * MINUTE);
  pairs.push(await assistant.refresh(first));
  for (let round = 0; round < 3; round++) {
    for (const it of pairs)
      expect(await assistant.call("profile_get", {}, it.access_token)).toEqual(ANN);
    app.advance(2 * HOUR);
    pairs = await Promise.all(pairs.map((it) => assistant.refresh(it)));
  }
  expect(await count("mcp_tokens")).toBe(10);
  expect((await assistant.refresh(first)).error).toBe("invalid_grant");
  expect([await assistant.call("profile_get"), (await assistant.refresh()).status]).toEqual([
    401, 400,
  ]);
  expect((await ann.api.audit.list.query()).items[0].action).toBe("connected-app.replayed");
  const mails = (await app.mail(ann.email)).filter((it) =>
    it.text.includes("disconnected that app"),
  );
  expect(mails).toEqual([expect.objectContaining({ text: expect.not.stringContaining("Helper") })]);
});

test("the grace is five minutes from a token's first use, however often it is used in them", async () => {
  const { app, assistant } = await start(new TestApp());
  const first = assistant.tokens;
  const statuses = [];
  for (let n = 0; n < 3; n++) {
    statuses.push((await assistant.refresh(first)).status);
    app.advance(2.5 * MINUTE);
  }
  expect([...statuses, await assistant.call("profile_get")]).toEqual([200, 200, 400, 401]);
});

test("a refresh is checked before its token is used, and is limited without losing it", async () => {
  const { app, assistant } = await start(new TestApp());
  const first = assistant.tokens;
  expect((await assistant.refresh(first, { resource: "https://other.example" })).error).toBe(
    "invalid_target",
  );
  app.advance(HOUR);
  for (let n = 0; n < 60; n++) await assistant.refresh(first);
  expect(await count("mcp_tokens")).toBe(31);
  expect(await assistant.refresh()).toMatchObject({
    status: 429,
    error: "temporarily_unavailable",
  });
  app.advance(HOUR);
  expect((await assistant.refresh()).status).toBe(200);
});

test("an access token lasts an hour, and a grant 90 idle days or a year", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const idle = await connect(app, ann);
  app.advance(HOUR);
  expect(await assistant.call("profile_get")).toBe(401);
  const statuses = [];
  for (let n = 0; n < 5; n++) {
    app.advance(80 * DAY);
    statuses.push((await assistant.refresh()).status);
    if (n === 1) expect((await idle.refresh()).error).toBe("invalid_grant");
  }
  expect(statuses).toEqual([200, 200, 200, 200, 400]);
});

test("an outage never reads as a dead token", async () => {
  const { app, assistant } = await start(new TestApp());
  app.takeDown("d1");
  expect([await assistant.call("profile_get"), (await assistant.refresh()).status]).toEqual([
    503, 503,
  ]);
  app.takeDown();
  expect((await assistant.refresh()).status).toBe(200);
});

const resetBy = async (app, ann) =>
  app.client().api.auth.resetPassword.mutate({
    token: await app.resetLink(ann.email),
    newPassword: "Recovered1",
  });

test.each([
  [
    "the user",
    async ({ ann: { api } }) =>
      api.connectedApp.revoke.mutate((await api.connectedApp.list.query())[0]),
  ],
  [
    "the app's access token",
    ({ assistant }) => assistant.form("/oauth/revoke", { token: assistant.tokens.access_token }),
  ],
  [
    "the app's refresh token",
    ({ assistant }) => assistant.form("/oauth/revoke", { token: assistant.tokens.refresh_token }),
  ],
  ["a changed password", ({ ann }) => changePassword(ann)],
  ["a reset", ({ app, ann }) => resetBy(app, ann)],
  [
    "the email's undo link",
    async ({ app, ann }) =>
      app.client().api.account.undo.mutate({
        token: await app.linkToken(ann.email, "undo"),
        newPassword: "Recovered1",
      }),
  ],
])("%s ends a grant at once", async (_, end) => {
  const world = await start(new TestApp());
  await end(world);
  const { assistant } = world;
  expect([await assistant.call("profile_get"), (await assistant.refresh()).error]).toEqual([
    401,
    "invalid_grant",
  ]);
  expect(await count("mcp_tokens")).toBe(0);
});

test("so does a reset while the feature is switched off", async () => {
  const { ann, assistant } = await start(new TestApp());
  await resetBy(new TestApp({ config: { mcp: { enabled: false } } }), ann);
  expect(await assistant.call("profile_get")).toBe(401);
});

test("a revocation wins a race with a refresh, and with a tool's write", async () => {
  for (const [write, act] of [
    [/insert into "mcp_tokens"/, async (it) => (await it.refresh()).error],
    [
      /insert into "profiles"/,
      async (it) => (await it.call("profile_update", { name: "Bot" })).reason,
    ],
  ]) {
    const { app, ann, assistant } = await start(new TestApp());
    const [{ id }] = await ann.api.connectedApp.list.query();
    app.before(write, () => ann.api.connectedApp.revoke.mutate({ id }));
    expect(await act(assistant)).toMatch(/invalid_grant|NOT_SIGNED_IN/);
    expect([await count("mcp_tokens"), await ann.api.profile.get.query()]).toEqual([0, ANN]);
  }
});

test("connecting takes sudo mode, has a quota, and sends an email without the app's name", async () => {
  const { app, ann, assistant } = await start(new TestApp({ config: { mcp: { appsPerUser: 1 } } }));
  const [mail] = await app.mail(ann.email);
  expect(mail.text).toContain("An app was connected");
  expect(JSON.stringify(mail)).not.toContain("Helper");
  expect(await outcome(assistant.authorize(ann))).toBe("LIMIT_REACHED");
  expect(await outcome(assistant.authorize(await app.signUp()))).toBe("EMAIL_NOT_VERIFIED");
  app.advance(11 * MINUTE);
  expect(await outcome(assistant.authorize(ann))).toBe("REAUTH_REQUIRED");
});

test("an assistant that asks for consent every other day makes room from its own connections, then from any idle for a month", async () => {
  const app = new TestApp({ config: { mcp: { appsPerUser: 3 } } });
  let { ann } = await start(app);
  const { email } = ann;
  async function connectAfter(days, client_name) {
    app.advance(days * DAY);
    ann = await app.logIn(email);
    const assistant = new Assistant(app);
    await assistant.register({ client_name });
    await assistant.redeem(await assistant.authorize(ann));
    return assistant;
  }
  const names = async () => (await ann.api.connectedApp.list.query()).map((it) => it.name);
  const inUse = await connectAfter(0, "Eager");
  for (let n = 0; n < 20; n++) {
    app.advance(2 * DAY);
    expect((await inUse.refresh()).status).toBe(200);
    await connectAfter(0, "Eager");
  }
  expect(await names()).toEqual(["Helper", "Eager", "Eager"]);
  await connectAfter(2, "New");
  expect(await names()).toEqual(["Eager", "Eager", "New"]);
  expect((await ann.api.audit.list.query()).items).toContainEqual(
    expect.objectContaining({ action: "connected-app.abandoned", detail: "Helper" }),
  );
  expect(await outcome(connectAfter(2, "Another"))).toBe("LIMIT_REACHED");
});
