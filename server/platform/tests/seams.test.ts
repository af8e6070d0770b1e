import { createTRPCClient, httpBatchStreamLink } from "@trpc/client";
import { expect, test } from "vitest";
import { z } from "zod";
import { moveAddress } from "#server/account/tests/changes.ts";
import { protectedProcedure } from "#server/auth/guards.ts";
import { signUpPolicy } from "#server/auth/sign-up-policy.ts";
import { DAY, HOUR, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { Change } from "../change.ts";
import { defineConfig } from "../config.ts";
import { binding, readSettings, requireBindings } from "../env.ts";
import { withBodyLimit } from "../http/body-limit.ts";
import { contentSecurityPolicy, picturePattern } from "../http/headers.ts";
import { defineJob, jobHandlers } from "../outbox/job.ts";
import { schedule } from "../schedule.ts";
import { publicProcedure, router } from "../trpc.ts";

const Origin = "capacitor://localhost";
const crossSite = { Origin, "Sec-Fetch-Site": "cross-site" };
const withOrigins = () => new TestApp({ config: { http: { allowedOrigins: [Origin] } } });

test("a listed origin gets its preflight, calls with a bearer, and can read errors", async () => {
  const app = withOrigins();
  const shell = app.client(crossSite);
  const headers = {
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "authorization",
  };
  const preflight = await shell.fetch("/api/trpc/auth.login", { method: "OPTIONS", headers });
  expect(Object.fromEntries(preflight.headers)).toMatchObject({
    "access-control-allow-origin": Origin,
    "access-control-allow-headers": "authorization",
  });
  expect(preflight.headers.has("Access-Control-Allow-Credentials")).toBe(false);
  expect(await shell.isSignedIn()).toBe(false);
  expect(shell.response.headers.get("Access-Control-Allow-Origin")).toBe(Origin);
  shell.headers.Authorization = `Bearer ${(await app.signUp()).token}`;
  expect(await shell.isSignedIn()).toBe(true);
});

test("a listed origin neither gets nor uses a cookie, and posts to no page", async () => {
  const app = withOrigins();
  const shell = app.client(crossSite);
  await shell.api.auth.register.mutate({ email: "ann@example.com", password: "SecurePass1" });
  expect(shell.cookies.size).toBe(0);
  shell.cookies = (await app.signUp()).cookies;
  expect(await shell.isSignedIn()).toBe(false);
  expect((await shell.post("/auth/logout")).status).toBe(403);
  const other = app.client({ ...crossSite, Origin: "https://other.test" });
  expect(await outcome(other.api.auth.session.query())).toBe("CROSS_SITE_REQUEST");
  expect(other.response.headers.has("Access-Control-Allow-Origin")).toBe(false);
});

test.each([
  ["https://other.test", 403],
  ["http://localhost:5173", 200],
])("a WebSocket upgrade from %s gets %i", async (origin, status) => {
  const client = new TestApp().client({ Upgrade: "websocket", Origin: origin });
  expect((await client.fetch("/live")).status).toBe(status);
});

test("a router's body limit holds for it alone, also in a batch", async () => {
  const echo = () => publicProcedure.input(z.string()).mutation(({ input }) => input.length);
  const routers = {
    big: withBodyLimit(3_000_000, router({ echo: echo() })),
    plain: { echo: echo() },
  };
  const client = new TestApp({ routers }).client();
  const text = "x".repeat(2_000_000);
  expect(await client.api.big.echo.mutate(text)).toBe(text.length);
  expect(await outcome(client.api.big.echo.mutate(text + text))).toBe("PAYLOAD_TOO_LARGE");
  const batch = await client.fetch("/api/trpc/big.echo,plain.echo?batch=1", {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ 0: "", 1: text }),
  });
  expect(batch.status).toBe(413);
});

test("a streaming procedure's first chunk arrives before it ends", async () => {
  const gate = Promise.withResolvers();
  const count = publicProcedure.query(async function* () {
    yield "first";
    yield await gate.promise;
  });
  const client = new TestApp({ routers: { count } }).client();
  const link = httpBatchStreamLink({
    url: "/api/trpc",
    fetch: (path, init) => client.fetch(path, init),
  });
  const seen = [];
  for await (const chunk of await createTRPCClient({ links: [link] }).count.query()) {
    seen.push(chunk);
    gate.resolve("second");
  }
  expect(seen).toEqual(["first", "second"]);
  expect(await outcome(client.api.count.query())).toBe("UNSUPPORTED_MEDIA_TYPE");
});

test("a scheduled job runs once when due, whatever the sweeps, and once after an outage", async () => {
  const runs = [];
  const job = defineJob("nightly", async ({ dueAt }) => void runs.push(dueAt));
  const app = new TestApp({ extensions: [schedule("0 3 * * *", job, "Europe/Berlin")] });
  app.now = Date.parse("2030-01-01T00:00Z");
  for (const seconds of [0, HOUR, HOUR, 60, 3 * DAY, 60]) {
    app.advance(seconds);
    await Promise.all([app.sweep(), app.sweep()]);
  }
  expect(runs).toEqual(["2030-01-01T02:00:00.000Z", "2030-01-02T02:00:00.000Z"]);
});

test("a job can wait longer than the queue does", async () => {
  const runs = [];
  const job = defineJob("remind", async (payload) => void runs.push(payload));
  const app = new TestApp({ extensions: [jobHandlers.add(job)] });
  await new Change(app.container())
    .enqueue(job, { at: new Date(0) }, { delaySeconds: 3 * DAY })
    .commit();
  expect(await app.finishRequests()).toEqual([]);
  for (const expected of [[], [{ at: "1970-01-01T00:00:00.000Z" }]]) {
    app.advance(2 * DAY);
    await app.sweep();
    expect(runs).toEqual(expected);
  }
});

test("declared variables and bindings are checked by name", () => {
  const { env } = new TestApp();
  expect(() => readSettings({ ...env, PAY_KEY: " " }, { PAY_KEY: z.string() })).toThrow(
    "PAY_KEY is not set.",
  );
  expect(readSettings({ ...env, SEATS: 3 }, { SEATS: z.coerce.number() }).SEATS).toBe(3);
  expect(() => requireBindings(env, { NOT_THERE: binding() })).toThrow("NOT_THERE is not bound.");
});

test("http.csp adds sources and takes none away, and a bad one is refused", () => {
  const csp = {
    "script-src": ["https://a.test"],
    "font-src": ["https://b.test"],
    "frame-ancestors": ["'self'"],
  };
  expect(contentSecurityPolicy("n", csp).split("; ")).toEqual(
    expect.arrayContaining([
      "script-src 'self' 'nonce-n' https://a.test",
      "font-src 'self' https://b.test",
      "frame-ancestors 'self'",
    ]),
  );
  for (const bad of [
    { "script-src": ["a; b"] },
    { "script-src": ["unsafe-eval"] },
    { scripts: [] },
  ])
    expect(() => defineConfig({ http: { csp: bad } })).toThrow("http.csp");
});

test("pictures come only from this site, from the providers' hosts and from http.csp", () => {
  expect(contentSecurityPolicy("n").split("; ")).toContain(
    "img-src 'self' data: blob: https://lh3.googleusercontent.com https://avatars.githubusercontent.com",
  );
  const shown = (urls, sources) => {
    const pattern = new RegExp(picturePattern("https://app.test", { "img-src": sources }), "i");
    return urls.filter((url) => pattern.test(url));
  };
  const listed = [
    "*.cdn.test",
    "https://a.test/logos/",
    "https://b.test:*",
    "https://c.test/c.png",
  ];
  const allowed = [
    "/logos/1",
    "https://app.test/logos/1",
    "https://avatars.githubusercontent.com/u/1?v=4",
    "https://LH3.googleusercontent.com:443/a/b",
    "https://eu.img.cdn.test/1",
    "https://a.test/logos/1",
    "https://b.test:8443/1",
    "https://c.test/c.png?size=2",
  ];
  const others = [
    "https://other.test/1",
    "//other.test/1",
    "/\\other.test/1",
    "https://app.test.other.test/1",
    "https://app.test@other.test/1",
    "https://app.test:8443/1",
    "https://appxtest/1",
    "https://other.test/.cdn.test/1",
    "https://other.test/?https://app.test/",
    "https://raw.githubusercontent.com/1",
    "https://cdn.test/1",
    "https://a.test/1",
    "https://c.test/c.png2",
  ];
  expect(shown([...allowed, ...others], listed)).toEqual(allowed);
  for (const any of ["https:", "*"]) expect(shown([others[0]], [any])).toHaveLength(1);
});

test("the brand's colour reaches emails, with readable text on it", async () => {
  const app = new TestApp({ config: { app: { color: "#fc0" } } });
  const [{ html }] = await app.mail((await app.signUp()).email);
  expect(html).toContain("background:#fc0;color:#000000");
});

test("the rule for addresses also holds for a change of address", async () => {
  const app = new TestApp();
  app.replace(signUpPolicy.add({ fields: {}, refuseAddress: () => "Staff only." }));
  const ann = await app.signUp();
  expect(await outcome(moveAddress(app, ann, "ann@other.test"))).toBe("EMAIL_NOT_ALLOWED");
});

test("a guarded stream ends soon after its session does", async () => {
  const gate = Promise.withResolvers();
  const feed = protectedProcedure.query(async function* () {
    yield "before";
    yield await gate.promise;
  });
  const app = new TestApp({ routers: { feed } });
  const ann = await app.signUp();
  const link = httpBatchStreamLink({
    url: "/api/trpc",
    fetch: (path, init) => ann.fetch(path, init),
  });
  const chunks = (await createTRPCClient({ links: [link] }).feed.query())[Symbol.asyncIterator]();
  expect((await chunks.next()).value).toBe("before");
  await ann.api.auth.logout.mutate();
  app.advance(11);
  gate.resolve("after");
  expect(await outcome(chunks.next())).toBe("NOT_SIGNED_IN");
});

test.each([
  ["0 3 * * *", "Europe/Berln"],
  ["0 33 * * *", "UTC"],
])("the schedule %s %s is refused at once", (cron, zone) => {
  expect(() =>
    schedule(
      cron,
      defineJob("typo", async () => {}),
      zone,
    ),
  ).toThrow("schedule of typo");
});

test("a blank in an optional sign-up field counts as unset", async () => {
  const app = new TestApp();
  app.replace(
    signUpPolicy.add({ fields: { vat: { label: "VAT", schema: z.string().min(5).optional() } } }),
  );
  expect(await outcome(app.signUp({ email: "ann@acme.test", fields: { vat: "" } }))).toBe("OK");
});
