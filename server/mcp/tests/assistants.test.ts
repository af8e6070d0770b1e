// What public reports say that assistants send. None of them was tried itself.
import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { Assistant, start } from "./assistant.ts";

const APP = "http://localhost:5173";

test("a client gets a stream only if it accepts one, and JSON otherwise", async () => {
  const { assistant } = await start(new TestApp());
  for (const [Accept, type] of [
    ["*/*", "application/json"],
    ["", "application/json"],
    ["application/json", "application/json"],
    ["text/event-stream", "text/event-stream"],
  ]) {
    const { result } = await assistant.ask("tools/call", { name: "profile_get" }, undefined, {
      Accept,
    });
    expect(result?.content[0].text, Accept).toContain("Ann");
    expect(assistant.http.response.headers.get("Content-Type")).toContain(type);
  }
});

test("the lists that we have nothing for are empty, and no error", async () => {
  const { assistant } = await start(new TestApp());
  for (const [method, name] of [
    ["prompts/list", "prompts"],
    ["resources/list", "resources"],
    ["resources/templates/list", "resourceTemplates"],
  ])
    expect((await assistant.ask(method)).result).toEqual({ [name]: [] });
});

test("the resource may be our bare origin, have a query, or come twice", async () => {
  const { ann, assistant } = await start(new TestApp());
  for (const resource of [APP, `${APP}/`, `${APP}/mcp?team=1`]) {
    const code = await assistant.authorize(ann, { resource });
    expect((await assistant.redeem(code, { resource })).status, resource).toBe(200);
  }
  const preview = (more) => ann.api.connectedApp.preview.query({ query: assistant.query() + more });
  expect((await preview(`&resource=${APP}/mcp`.repeat(2))).problem).toBeNull();
  for (const other of [`${APP}/api`, `${APP}0/mcp`, `https://other.example/?${APP}/mcp`])
    expect((await preview(`&resource=${other}`)).problem, other).toContain("only resource");
});

test("scopes with commas, a padded challenge and a JSON body are read", async () => {
  const { ann, assistant } = await start(new TestApp());
  const challenge = new URLSearchParams(assistant.query()).get("code_challenge");
  const params = { scope: "openid,profile:read", code_challenge: `${challenge}=` };
  const { scope, refresh_token } = await assistant.redeem(await assistant.authorize(ann, params));
  expect(scope).toBe("profile:read");
  const headers = { "Content-Type": "application/json" };
  const send = async (body) => (await assistant.send("/oauth/token", { headers, body })).status;
  const fields = { grant_type: "refresh_token", refresh_token, client_id: assistant.id };
  expect(await send(JSON.stringify({ ...fields, client_secret: null }))).toBe(200);
  for (const body of ["{", "null", "[]"]) expect(await send(body), body).toBe(400);
});

test("discovery answers HEAD, and under the resource's path", async () => {
  const { http } = new Assistant(new TestApp());
  const path = "/.well-known/oauth-authorization-server";
  expect((await http.fetch(path, { method: "HEAD" })).status).toBe(200);
  expect(await (await http.fetch(`${path}/mcp`)).json()).toMatchObject({ issuer: APP });
});

test("a registration with no name is called by its host", async () => {
  const client = await new Assistant(new TestApp()).register({ client_name: undefined });
  expect(client.client_name).toBe("assistant.example");
});
