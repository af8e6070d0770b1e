import { expect, test } from "vitest";
import { z } from "zod";
import { protectedProcedure, recentProcedure } from "#server/auth/guards.ts";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { inputOf, listTools } from "../tools.ts";
import { start } from "./assistant.ts";

const META = { scope: "profile:read", tool: { description: "A test" } };
const tool = protectedProcedure.meta(META);
const echo = ({ input }) => input;
const toolsOf = async (assistant) => (await assistant.ask("tools/list")).result.tools;

test("each of the app's tools can be described to an assistant", () => {
  const tools = listTools(new TestApp());
  expect(tools.map((it) => it.name)).toContain("profile_get");
  for (const it of tools) expect(inputOf(it).schema.type).toBe("object");
});

test.each([
  [{ a: { b: tool.query(echo) }, a_b: tool.query(echo) }, "a.b has the name a_b too"],
  [{ ["a".repeat(65)]: tool.query(echo) }, "over 64 characters"],
  [{ a: protectedProcedure.meta({ tool: META.tool }).query(echo) }, "has no scope"],
])("a procedure that cannot be a tool is named: %#", (routers, cause) => {
  expect(() => listTools(new TestApp({ routers }))).toThrow(cause);
});

test("only granted tools are listed, and another gets a 403 that names its scope", async () => {
  const routers = { plain: protectedProcedure.meta({ scope: "profile:read" }).query(echo) };
  const { assistant } = await start(new TestApp({ routers }), { scopes: ["profile:read"] });
  expect(await toolsOf(assistant)).toContainEqual(
    expect.objectContaining({ name: "profile_get", annotations: { readOnlyHint: true } }),
  );
  expect(JSON.stringify(await toolsOf(assistant))).not.toMatch(/profile_update|"plain"/);
  expect((await assistant.ask("tools/call", { name: "plain" })).error.message).toContain(
    "no tool named",
  );
  expect(await assistant.call("profile_update")).toBe(403);
  expect(assistant.http.response.headers.get("WWW-Authenticate")).toMatch(
    /insufficient_scope.*resource_metadata=.*scope="profile:write"/,
  );
});

test("chained inputs become one object, any other is wrapped, and input is transformed once", async () => {
  const routers = {
    chained: tool
      .input(z.object({ a: z.number().transform((it) => it + 1) }))
      .input(z.object({ b: z.string().optional() }))
      .query(echo),
    either: tool.input(z.union([z.string(), z.number()])).query(echo),
  };
  const { assistant } = await start(new TestApp({ routers }));
  expect((await toolsOf(assistant)).find((it) => it.name === "chained").inputSchema).toEqual({
    type: "object",
    properties: { a: { type: "number" }, b: { type: "string" } },
    required: ["a"],
  });
  expect(await assistant.call("chained", { a: 1 })).toEqual({ a: 2 });
  expect(await assistant.call("either", { input: "x" })).toBe("x");
});

test("errors reach the model with their cause, and a crash's text does not", async () => {
  const routers = {
    sudo: recentProcedure.meta(META).mutation(echo),
    crash: tool.query(() => Promise.reject(new Error("A secret"))),
  };
  const { ann, assistant } = await start(new TestApp({ routers }));
  expect((await assistant.call("profile_update", { name: 1 })).fieldErrors).toHaveProperty("name");
  expect((await assistant.call("sudo")).reason).toBe("REAUTH_REQUIRED");
  expect(await assistant.call("crash")).toMatchObject({
    reason: "INTERNAL",
    message: expect.not.stringContaining("secret"),
  });
  await ann.api.account.delete.mutate();
  expect(await assistant.call("profile_get")).toBe(401);
});

test("its token opens nothing else, and nothing else opens /mcp", async () => {
  const { app, ann, assistant } = await start(new TestApp());
  const { access_token, refresh_token } = assistant.tokens;
  expect(await outcome(app.bearer(access_token).api.profile.get.query())).toBe("NOT_SIGNED_IN");
  const { accessToken } = await ann.api.auth.issueTokens.mutate();
  for (const token of [ann.token, accessToken, refresh_token])
    expect(await assistant.call("profile_get", {}, token)).toBe(401);
  expect((await ann.fetch("/mcp", { method: "POST" })).headers.get("WWW-Authenticate")).toMatch(
    /^Bearer resource_metadata="http:\/\/localhost:5173\/.well-known\/oauth-protected-resource\/mcp", scope=".*profile:read/,
  );
});

test("any HTTPS origin or installed app may call, and needs no token for a preflight", async () => {
  const config = { http: { allowedOrigins: ["http://listed.example"] } };
  const { app, assistant } = await start(new TestApp({ config }));
  for (const [Origin, statuses] of [
    ["https://claude.ai", [401, 200]],
    ["chrome-extension://abcdefgh", [401, 200]],
    ["vscode-file://vscode-app", [401, 200]],
    ["http://listed.example", [401, 200]],
    ["http://localhost:6274", [401, 200]],
    ["http://other.example", [403, 403]],
    ["null", [403, 403]],
  ]) {
    const ask = async (token?) => (await assistant.ask("tools/list", {}, token, { Origin })).status;
    expect([await ask(""), await ask()], Origin).toEqual(statuses);
  }
  const headers = {
    Origin: "http://localhost:6274",
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "authorization, mcp-method",
  };
  for (const path of ["/mcp", "/oauth/token", "/oauth/register"]) {
    const response = await app.client().fetch(path, { method: "OPTIONS", headers });
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "access-control-allow-origin": "*",
      "access-control-allow-headers": "authorization, mcp-method",
      "access-control-expose-headers": expect.stringContaining("WWW-Authenticate"),
    });
  }
});

test("the guard is one round trip, notes the use, and has a limit that a refresh does not reset", async () => {
  const config = { mcp: { callsPerMinute: 2 } };
  const { app, ann, assistant } = await start(
    new TestApp({ config, routers: { idle: tool.query(echo) } }),
  );
  expect(await app.roundTrips(() => assistant.call("idle"))).toEqual({ d1: 1, kv: 0 });
  expect(await ann.api.connectedApp.list.query()).toMatchObject([
    { name: "Helper", place: "assistant.example", lastUsedAt: new Date(app.now).toISOString() },
  ]);
  await assistant.refresh();
  expect([await assistant.call("idle"), await assistant.call("idle")]).toEqual([null, 429]);
  app.advance(MINUTE);
  expect(await assistant.call("idle")).toBeNull();
});

test("a stream of notifications does not stay open", async () => {
  const { assistant } = await start(new TestApp());
  const params = {
    notifications: { toolsListChanged: true },
    _meta: {
      "io.modelcontextprotocol/protocolVersion": "2026-07-28",
      "io.modelcontextprotocol/clientCapabilities": {},
    },
  };
  const headers = { "MCP-Protocol-Version": "2026-07-28", "Mcp-Method": "subscriptions/listen" };
  expect((await assistant.ask("subscriptions/listen", params, undefined, headers)).status).toBe(
    200,
  );
});
