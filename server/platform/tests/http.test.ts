import { describe, expect, inject, onTestFinished, test, vi } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { hasRouter } from "#test/features.ts";
import { openEndpoints } from "../http/open-endpoints.ts";

const JSON_TYPE = { "Content-Type": "application/json" };
const reasonOf = async (response) => (await response.json()).error.data.reason;

describe("other sites", () => {
  test.each([
    { Origin: "https://other.test" },
    { Origin: "http://localhost:5174" },
    { Origin: "null" },
    { "Sec-Fetch-Site": "cross-site" },
    { "Sec-Fetch-Site": "same-site" },
  ])("a call or form with %j is refused, with our cookie or without", async (headers) => {
    const app = new TestApp();
    const ann = await app.signUp();
    Object.assign(ann.headers, headers);
    expect(await outcome(ann.api.auth.logout.mutate())).toBe("CROSS_SITE_REQUEST");
    expect(
      await outcome(
        app.client(headers).api.auth.login.mutate({ email: ann.email, password: PASSWORD }),
      ),
    ).toBe("CROSS_SITE_REQUEST");
    expect((await ann.post("/auth/logout")).status).toBe(403);
    expect((await ann.fetch("/auth/verify-email/link-in-an-email")).status).toBe(200);
    expect(await app.bearer(ann.token).isSignedIn()).toBe(true);
  });

  test.each([
    "text/plain",
    "multipart/form-data; boundary=x",
    "application/x-www-form-urlencoded",
    "",
  ])("the API refuses %j", async (type) => {
    const ann = await new TestApp().signUp();
    const response = await ann.fetch("/api/trpc/auth.logout", {
      method: "POST",
      headers: { "Content-Type": type },
    });
    expect(await reasonOf(response)).toBe("UNSUPPORTED_MEDIA_TYPE");
    expect((await ann.fetch("/api/trpc/auth.logout")).status).toBe(405);
    expect(await ann.isSignedIn()).toBe(true);
  });
});

describe("limits", () => {
  const post = (client, path, bytes, headers = {}) =>
    client.fetch(path, {
      method: "POST",
      body: new Blob([`"${"x".repeat(bytes - 2)}"`]).stream(),
      headers,
    });

  test.each([
    "/auth/login",
    "/Auth/login.data",
    "/%61uth/login",
    "/api/trpc/auth.login",
    "/api/trpc/profile.update,auth.login?batch=1",
  ])("%s takes 64 KB, with a Content-Length or without", async (path) => {
    const client = new TestApp().client(JSON_TYPE);
    expect((await post(client, path, 65_536)).status).not.toBe(413);
    expect((await post(client, path, 65_537, { "Content-Length": "65537" })).status).toBe(413);
    expect(await (await post(client, path, 65_537)).text()).toContain("over 65536 bytes");
  });

  test("an endless body is cut off", async () => {
    const body = new ReadableStream({
      pull: (controller) => controller.enqueue(new Uint8Array(4096)),
    });
    expect(
      (await new TestApp().client().fetch("/auth/login", { method: "POST", body })).status,
    ).toBe(413);
  });

  test("http.maxBodyBytes caps the other routes", async () => {
    const client = new TestApp({ config: { http: { maxBodyBytes: 100_000 } } }).client();
    expect((await post(client, "/upload", 100_000)).status).toBe(200);
    expect((await post(client, "/upload", 100_001)).status).toBe(413);
  });

  test("a batch has at most 10 calls", async () => {
    const ann = await new TestApp().signUp();
    const batch = (length) =>
      ann.fetch(`/api/trpc/${Array.from({ length }, () => "profile.get").join()}?batch=1`);
    expect((await batch(10)).status).toBe(200);
    const refused = await batch(11);
    expect([refused.status, await refused.text()]).toEqual([
      400,
      expect.stringContaining("at most 10 calls"),
    ]);
  });

  test.each(["{", "[]", "null", '{"email":{"$ne":1},"password":[]}'])(
    "the body %s is invalid input",
    async (body) => {
      const response = await new TestApp()
        .client(JSON_TYPE)
        .fetch("/api/trpc/auth.login", { method: "POST", body });
      expect(await reasonOf(response)).toBe("INVALID_INPUT");
    },
  );
});

test.each([
  [{}, "203.0.113.9", "203.0.113.9"],
  [{}, "", "198.51.100.1"],
  [{ clientIpHeader: "X-Forwarded-For" }, "203.0.113.9", "198.51.100.1"],
])("with %j and %j from the edge, the client is %s", async (http, fromEdge, expected) => {
  const client = new TestApp({ config: { http } }).client({
    "CF-Connecting-IP": fromEdge,
    "X-Forwarded-For": "198.51.100.1, 10.0.0.1",
  });
  await client.api.auth.register.mutate({ email: "ann@example.com", password: PASSWORD });
  expect((await client.api.session.list.query())[0].ipAddress).toBe(expected);
});

test("responses carry the security headers, and HSTS over HTTPS", async () => {
  const client = new TestApp().client();
  expect(
    Object.fromEntries((await client.fetch("https://app.test/api/trpc/auth.session")).headers),
  ).toMatchObject({
    "cache-control": "no-store",
    "content-security-policy": "frame-ancestors 'none'",
    "referrer-policy": "strict-origin",
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
  });
  expect((await client.fetch("/")).headers.has("Strict-Transport-Security")).toBe(false);
});

test.each([
  ["auth.session", "", 200],
  ["audit.list", '{"limit":1}', 200],
  ["audit.list", '{"limit":"one"}', 400],
  ["audit.list", "{", 400],
  ["admin.searchUsers", "", hasRouter("admin") ? 403 : 404],
  ["auth.logout", "", 405],
  ["constructor", "", 404],
])("alone and in a batch, %s with %j gets the same answer", async (path, input, status) => {
  const ann = await new TestApp().signUp();
  const get = async (query) => {
    const response = await ann.fetch(`/api/trpc/${path}?${new URLSearchParams(query)}`);
    expect([response.status, response.headers.get("Content-Type")]).toEqual([
      status,
      "application/json",
    ]);
    return response.json();
  };
  expect([await get({ input })]).toEqual(await get({ batch: 1, input: input && `{"0":${input}}` }));
});

test("a streaming client gets its cookie too", async () => {
  const client = new TestApp().client({ ...JSON_TYPE, "trpc-accept": "application/jsonl" });
  const body = JSON.stringify({ 0: { email: "ann@example.com", password: PASSWORD } });
  await client.fetch("/api/trpc/auth.register?batch=1", { method: "POST", body });
  expect(client.cookies.has("cruz_session")).toBe(true);
});

test("with D1 down the answer is 503, the cookie stays, and no SQL or value is shown or logged", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const app = new TestApp();
  const ann = await app.signUp();
  await app.settle();
  app.takeDown("d1");
  const { email, api } = ann;
  const answers = await Promise.all(
    [
      api.auth.session.query(),
      api.auth.logout.mutate(),
      app.logIn(email),
      api.auth.requestPasswordReset.mutate({ email }),
    ].map(refusal),
  );
  for (const answer of answers)
    expect(answer).toMatchObject({
      httpStatus: 503,
      code: "SERVICE_UNAVAILABLE",
      reason: "UNAVAILABLE",
    });

  const lines = log.mock.calls.map(([line]) => JSON.parse(line));
  expect(lines).toContainEqual(
    expect.objectContaining({
      event: "procedure.failed",
      path: "auth.session",
      requestId: answers[0].requestId,
    }),
  );
  expect(JSON.stringify([answers, lines])).not.toMatch(
    /select |params|example\.com|SecurePass|[0-9a-f]{64}/,
  );
  app.takeDown();
  expect(await ann.isSignedIn()).toBe(true);
});

test("a line break in a batch's path does not lift the limit on auth bodies", async () => {
  const response = await new TestApp().client().fetch("/api/trpc/x%0A,auth.login?batch=1", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: " ".repeat(200_000),
  });
  expect(response.status).toBe(413);
});

test("an open endpoint may answer with a response whose headers cannot be changed", async () => {
  const redirect = () => Response.redirect("https://other.test/", 307);
  const endpoints = {
    "/redirect": { serve: redirect },
    "/failed": { serve: () => Promise.reject(new Error("Down")), onError: redirect },
    "/fetched": { serve: () => fetch(`${inject("resend")}/nowhere`) },
  };
  const extensions = Object.entries(endpoints).map(([path, endpoint]) =>
    openEndpoints.add({ matches: (url) => url.pathname === path, ...endpoint }),
  );
  const client = new TestApp({ extensions }).client();
  for (const path of ["/redirect", "/failed"]) {
    const answer = await client.fetch(path);
    expect([answer.status, answer.headers.get("Location")]).toEqual([307, "https://other.test/"]);
  }
  const { status, headers } = await client.fetch("/fetched");
  expect(status).toBe((await endpoints["/fetched"].serve()).status);
  expect(headers.get("Access-Control-Allow-Origin")).toBe("*");
});
