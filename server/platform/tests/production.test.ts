import { expect, onTestFinished, test, vi } from "vitest";
import { viaHost } from "#server/free-plan/host.ts";
import { DAY, JWT_SECRET, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { EXPECT_HEADER, writeExpectations } from "../http/expectations.ts";

async function health(app, settings = {}) {
  const client = app.client({ [EXPECT_HEADER]: writeExpectations(settings) });
  return (await client.fetch("/api/health")).json();
}

test("with an https APP_URL, plain HTTP is redirected and a POST is refused", async () => {
  const mail = { EMAIL_PROVIDER: "cloudflare", EMAIL_FROM: "app@example.com" };
  const client = new TestApp({ vars: { APP_URL: "https://app.example", ...mail } }).client();
  const page = await client.fetch("http://app.example//other.example/?a=1");
  expect(page.headers.get("Location")).toBe("https://app.example//other.example/?a=1");
  const post = await client.fetch("http://app.example/api/trpc/auth.register", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ email: "ann@example.com", password: PASSWORD }),
  });
  expect([(await post.json()).error.data.reason, client.cookies.size]).toEqual([
    "HTTPS_REQUIRED",
    0,
  ]);
});

test("health fails on a migration that is not applied", async () => {
  await query("update d1_migrations set name = '_' || name where id = 1");
  onTestFinished(() => query("update d1_migrations set name = substr(name, 2) where id = 1"));
  expect(await health(new TestApp())).toMatchObject({
    ok: false,
    problem: expect.stringContaining("not applied"),
  });
});

test("health fails if D1 words its error in another way", async () => {
  const app = new TestApp();
  app.intercept = (call) => call.run().catch(() => Promise.reject(new Error("bad JSON path")));
  expect((await health(app)).problem).toContain("Change.require");
});

test("health says which of the expected settings differ", async () => {
  const app = new TestApp({ vars: { DEPLOY_ID: "1" } });
  expect((await health(app, { JWT_SECRET, DEPLOY_ID: "1" })).ok).toBe(true);
  expect((await health(app, { JWT_SECRET: "other", DEPLOY_ID: "2" })).differs).toEqual([
    "JWT_SECRET",
    "DEPLOY_ID",
  ]);
});

test("on the Free plan no invocation makes 50 calls, none uses KV, and the work gets done", async () => {
  const app = new TestApp({ vars: { APP_HOST: {} } });
  app.takeDown("queue");
  for (let made = 0; made < 6; made += 1) {
    const user = await app.signUp();
    await user.api.auth.whoAmI.query();
    await user.api.account.delete.mutate({ password: PASSWORD });
  }
  await app.finishRequests();
  expect((await health(app)).ok).toBe(true);
  expect(app.calls.filter((call) => call.binding === "kv")).toEqual([]);

  app.advance(100 * DAY);
  // The steps take turns, so each one that is added makes the work take longer.
  const findLeft = async () => [await count("identities"), await count("jobs")];
  for (let minute = 0; minute < 180 && (await findLeft()).some(Boolean); minute += 1) {
    app.advance(MINUTE);
    app.calls = [];
    await app.sweep();
    // Even if each statement of a batch should count, and with room for an app's own listeners.
    expect(app.calls.flatMap((call) => call.statements ?? call).length).toBeLessThan(30);
  }
  expect(await findLeft()).toEqual([0, 0]);
});

test("a reset of the Durable Object is retried, unless the request may have committed", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const asked = [];
  const reset = Object.assign(new Error("Its code was updated."), { retryable: true });
  const fetch = async () => (asked.length === 2 ? new Response("Hello") : Promise.reject(reset));
  const APP_HOST = {
    jurisdiction: (area) => ({ getByName: (_, hint) => asked.push([area, hint]) && { fetch } }),
  };
  const vars = { APP_HOST, DATABASE_LOCATION: "weur", DATABASE_JURISDICTION: "eu" };
  const client = new TestApp({ worker: viaHost({}), vars }).client();
  expect(await (await client.fetch("/")).text()).toBe("Hello");
  expect(await outcome(client.api.auth.logout.mutate())).toBe("UNAVAILABLE");
  expect(asked).toEqual(Array.from({ length: 3 }, () => ["eu", { locationHint: "weur" }]));
});
