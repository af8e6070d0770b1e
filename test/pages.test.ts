import { expect, onTestFinished, test, vi } from "vitest";
import built from "../build/server/index.js";
import { TestApp } from "./app.ts";
import { PASSWORD, race } from "./client.ts";
import { query } from "./storage.ts";

// The production build, asked as a browser without JavaScript or a script would ask it.
const start = (vars?) => new TestApp({ worker: built, vars });

test("a mail scanner's HEAD and GET leave a link usable on another device", async () => {
  const app = start();
  const { email } = await app.signUp();
  const verify = `/auth/verify-email/${await app.linkToken(email, "verify-email")}`;
  const reset = `/auth/reset-password/${await app.resetLink((await app.signUp()).email)}`;
  for (const path of [verify, reset]) {
    for (const method of ["HEAD", "GET"])
      expect((await app.client().fetch(path, { method })).status).toBe(200);
    expect(
      (await app.client().post(path, { intent: "reclaim", newPassword: "NewSecret2" })).status,
    ).toBe(302);
    expect(await (await app.client().fetch(path)).text()).toContain("Get a new link");
  }
});

test.each([
  ["/settings/sessions?x=1", "/settings/sessions?x=1"],
  ...[
    "//other.test",
    "/\\other.test",
    "/.//other.test",
    "/\t/other.test",
    "/a/..//other.test",
    "javascript:alert(1)",
    "https://other.test",
  ].map((it) => [it, "/dashboard"]),
])("login with redirect=%j goes to %s", async (redirect, expected) => {
  const app = start();
  const ann = await app.signUp();
  const path = `/auth/login?${new URLSearchParams({ redirect })}`;
  expect((await ann.fetch(path)).headers.get("Location")).toBe(expected);
  expect(
    (await app.client().post(path, { email: ann.email, password: PASSWORD })).headers.get(
      "Location",
    ),
  ).toBe(expected);
});

test("signed out, a private route gives no data and takes no action", async () => {
  const app = start();
  const ann = await app.signUp({ name: "Ann Private" });
  await ann.api.profile.get.query();
  // Only D1 knows, so a loader that skipped the layout's middleware would believe KV.
  await query("delete from sessions");
  for (const suffix of ["", ".data", ".data?_routes=routes/settings/profile"]) {
    for (const response of [
      await ann.fetch(`/settings/profile${suffix}`),
      await ann.post(`/settings/profile${suffix}`, { name: "Changed" }),
    ]) {
      const answer = `${response.headers.get("Location")} ${await response.text()}`;
      expect(answer).toContain("/auth/login?redirect=%2Fsettings%2Fprofile");
      expect(answer).not.toMatch(/Ann Private|\.data/);
    }
  }
  expect(await query("select name from profiles")).toEqual([{ name: "Ann Private" }]);
});

test("a page takes no other page's form, and leaves alone what a form does not have", async () => {
  const app = start();
  const ann = await app.signUp({ name: "Ann" });
  const login = { intent: "passkey", passkeyToken: "{}", rememberMe: "true" };
  for (const path of ["/settings/profile", "/auth/verify-email"])
    expect((await ann.post(path, login)).status).toBe(400);
  expect(await app.mail(ann.email)).toHaveLength(1);
  await ann.post("/settings/profile", { _form: "/notes", intent: "add", name: "Laptop" });
  await ann.post("/settings/profile");
  expect((await ann.api.profile.get.query()).name).toBe("Ann");
});

test("logging out when renewal is due sends one cookie, which clears", async () => {
  const ann = await start().signUp();
  await query("update sessions set expires_at = ?", Date.now() + 3_600_000);
  for (const _ of ["signed in", "signed out"]) {
    const { status, headers } = await ann.post("/auth/logout");
    expect([status, ...headers.getSetCookie()]).toEqual([
      302,
      expect.stringMatching(/^cruz_session=; Max-Age=0/),
    ]);
  }
});

test("every script on a page has the nonce of an enforced policy", async () => {
  const ann = await start().signUp();
  const nonces = new Set();
  for (const path of ["/settings/profile", "/nowhere"]) {
    const response = await ann.fetch(path);
    const [, nonce] = /script-src 'self' 'nonce-(\w+)'/.exec(
      response.headers.get("Content-Security-Policy"),
    );
    for (const tag of (await response.text()).match(/<script[^>]*>/g))
      expect(tag).toContain(`nonce="${nonce}"`);
    expect(response.headers.get("Cache-Control")).toBe("no-store");
    nonces.add(nonce);
  }
  expect(nonces.size).toBe(2);
});

test("a throttled page says how long to wait", async () => {
  const client = start().client();
  const email = "ann@example.com";
  await race(5, () => client.api.auth.requestPasswordReset.mutate({ email }));
  const response = await client.post("/auth/forgot-password", { email });
  expect([response.status, response.headers.has("Retry-After")]).toEqual([429, true]);
  expect(await response.text()).toContain("Try again in 60 minutes.");
});

test("with D1 down, a page is a 503 that shows the log's request id and keeps the cookie", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const app = start();
  const ann = await app.signUp();
  await app.settle();
  app.takeDown("d1");
  const response = await ann.fetch("/dashboard");
  expect([response.status, response.headers.getSetCookie()]).toEqual([503, []]);
  const html = await response.text();
  expect(html).toContain(`<code>${JSON.parse(log.mock.calls[0][0]).requestId}</code>`);
  expect(html + log.mock.calls.join()).not.toMatch(/select |params:/);
});

test("behind a local HTTPS proxy that rewrites Host, forms and links take APP_URL", async () => {
  const APP_URL = "https://shop.localhost";
  const app = start({ APP_URL, LOCAL_PORT: "5173" });
  const { email } = await app.signUp();
  expect((await app.mail(email))[0].text).toContain(`${APP_URL}/auth/verify-email/`);
  for (const [Origin, status] of [
    [APP_URL, 302],
    ["http://localhost:5173", 302],
    ["https://other.localhost", 403],
  ]) {
    const response = await app
      .client({ Origin })
      .post("/auth/login", { email, password: PASSWORD });
    expect([Origin, response.status]).toEqual([Origin, status]);
    expect(/__Host-.*Secure/.test(response.headers.get("Set-Cookie"))).toBe(status === 302);
  }
});

test("the mailbox exists only when both the app and the request are local", async () => {
  const live = {
    APP_URL: "https://app.example.com",
    EMAIL_PROVIDER: "cloudflare",
    EMAIL_FROM: "hello@example.com",
  };
  for (const path of ["/dev/emails", "/api/dev/emails"]) {
    expect((await start().client().fetch(path)).status).toBe(200);
    expect((await start().client().fetch(`http://localhost.other.test${path}`)).status).toBe(404);
    expect((await start(live).client().fetch(path)).status).toBe(404);
  }
});

test("the warning about a change of address leads a signed-in owner to the reset form", async () => {
  const app = start();
  const ann = await app.signUp({ isVerified: true });
  await ann.api.account.changeEmail.mutate({ newEmail: "thief@example.com" });
  const [link] = /http\S+forgot-password\S*/.exec((await app.mail(ann.email))[0].text);
  expect(await (await ann.fetch(link)).text()).toContain("Send reset link");
});

test("minifying keeps the names by which jobs are found, and stack traces are read", async () => {
  const app = new TestApp({ worker: built });
  app.before(/insert into "profiles"/, () => Promise.reject(new Error("Down")));
  await app.signUp();
  expect(await query("select name from jobs")).toContainEqual({
    name: "identity.created:createProfile",
  });
});

test("a page is drawn with its query as the browser has it, or hydration would differ", async () => {
  const path = "/auth/login?ref&from=a%20b";
  const page = await (await start().client().fetch(path)).text();
  expect(page).toContain(`action="${path.replace("&", "&amp;")}"`);
});

test("a form whose files arrive slowly is checked again once they have", async () => {
  const ann = await start().signUp();
  const form = new FormData();
  form.set("intent", "export");
  const encoded = new Response(form);
  const { readable, writable } = new TransformStream();
  const answer = ann.fetch("/settings/account", {
    method: "POST",
    headers: encoded.headers,
    body: readable,
  });
  await scheduler.wait(200);
  await query("delete from sessions");
  await encoded.body.pipeTo(writable);
  expect((await answer).headers.get("Location")).toContain("/auth/login");
});

test("a public page knows the user of a bearer token, as a private one does", async () => {
  const app = start();
  const { email } = await app.signUp();
  const { session } = await app.client().api.auth.login.mutate({ email, password: PASSWORD });
  async function open(path, token) {
    const response = await app.bearer(token).fetch(path);
    return [response.status, (await response.text()).includes(email)];
  }
  const { accessToken } = await app.bearer(session.token).api.auth.issueTokens.mutate();
  for (const token of [session.token, accessToken]) {
    expect(await open("/settings/profile", token)).toEqual([200, true]);
    expect(await open("/auth/forgot-password?again", token)).toEqual([200, true]);
  }
  for (const token of ["0".repeat(64), "junk", "ey.junk"]) {
    expect(await open("/settings/profile", token)).toEqual([401, false]);
    expect(await open("/auth/forgot-password?again", token)).toEqual([200, false]);
  }
});

test("a browser's form that is over the body limit gets a page", async () => {
  const client = start().client({ Accept: "text/html" });
  const email = "x".repeat(70_000);
  const page = await client.post("/auth/login", { email });
  expect([page.status, await page.text()]).toEqual([
    413,
    expect.stringMatching(/<h1.*too long to send/s),
  ]);
  const next = (await client.post("/auth/logout", { email })).headers.get("Location");
  expect(next, "where the route has no page").toBe("/dashboard");
});
