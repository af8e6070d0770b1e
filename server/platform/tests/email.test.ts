import { env } from "cloudflare:workers";
import { describe, expect, inject, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { count, query } from "#test/storage.ts";
import { defineConfig } from "../config.ts";
import { renderEmail } from "../email/template.ts";

const EMAIL_FROM = "Acme <hello@example.com>";
const failedJobs = () => query("select last_error from jobs where run_at is null");

test("users' words stay text in an email, and add no header", () => {
  const words = '<b>"Ann"</b>\r\nBcc: bob@example.com';
  const email = renderEmail(
    { subject: words, paragraphs: [words], action: { label: words, path: '/"x' } },
    "A&B",
    "https://app.test",
  );
  expect(email.subject).toBe('<b>"Ann"</b> Bcc: bob@example.com');
  expect(email.text).toContain(words);
  expect(email.html).not.toMatch(/<b>|"Ann"|\/"x|A&B/);
});

const withButton = (action) =>
  renderEmail(
    { subject: "Hi", paragraphs: [], action: { label: "Go", ...action } },
    "App",
    "https://app.test",
  );

test.each([
  "//other.test",
  "/\\other.test",
  "/../..//other.test",
  "/a\nhttps://other.test",
  "/a https://other.test",
  "?@other.test",
  "#@other.test",
  "",
])("the path %j stays on this site", (path) => {
  const { text, html } = withButton({ path });
  const links = [
    ...text.split(/\s/).filter((it) => it.startsWith("http")),
    /href="(.*?)"/.exec(html)[1],
  ];
  expect(links.map((it) => new URL(it).host)).toEqual(["app.test", "app.test"]);
});

test.each(["@other.test", ".other.test", ":1@other.test", "https://other.test", "notes"])(
  "the path %j is an error",
  (path) => expect(() => withButton({ path })).toThrow("`path` must start with a slash"),
);

test("a button's url may be any web page, and nothing else", () => {
  const { text, html } = withButton({ url: "https://pay.test/bill?id=1" });
  expect(text).toContain("Go:\nhttps://pay.test/bill?id=1\n");
  expect(html).toContain('href="https://pay.test/bill?id=1"');
  for (const url of ["javascript:alert(1)", "/notes", "pay.test", undefined])
    expect(() => withButton({ url })).toThrow("`url` must start with https://");
});

test("app.emailLogo heads the emails, and must be a picture that they can show", async () => {
  async function logosIn(emailLogo) {
    const app = new TestApp({ config: { app: { name: "Acme", emailLogo } } });
    const [{ html }] = await app.mail((await app.signUp()).email);
    return html.match(/<img src=".*?" alt=".*?"/g);
  }
  const { APP_URL } = new TestApp().container().settings;
  expect(await logosIn(undefined)).toBeNull();
  expect(await logosIn("/logo.png")).toEqual([`<img src="${APP_URL}/logo.png" alt="Acme"`]);
  expect(await logosIn("https://cdn.test/a.png")).toEqual([
    '<img src="https://cdn.test/a.png" alt="Acme"',
  ]);
  expect(() => defineConfig({ app: { emailLogo: "logo.png" } })).toThrow("such as /logo.png");
  expect(() => defineConfig({ app: { emailLogo: "/favicon.svg" } })).toThrow("no SVG");
});

test("app.name signs the emails", async () => {
  const app = new TestApp({ config: { app: { name: "Acme" } } });
  expect((await app.mail((await app.signUp()).email))[0].text).toMatch(/\nAcme$/);
});

describe("Resend", () => {
  const RESEND_API_URL = inject("resend");
  const start = () =>
    new TestApp({
      vars: { EMAIL_PROVIDER: "resend", EMAIL_API_KEY: "re_test", EMAIL_FROM, RESEND_API_URL },
    });
  const sentTo = async (to) =>
    (await (await fetch(`${RESEND_API_URL}/sent`)).json()).filter((it) => it.to === to);

  test("gets both parts, once, even when the job runs again", async () => {
    const app = start();
    const { email } = await app.signUp({ email: "twice@example.com" });
    app.before(/delete from "jobs"/, () => Promise.reject(new Error("Network connection lost.")));
    await app.settle();
    expect(await count("jobs")).toBe(1);
    app.advance(MINUTE);
    await app.settle();
    const link = expect.stringContaining("/auth/verify-email/");
    expect(await sentTo(email)).toEqual([
      { from: EMAIL_FROM, to: email, subject: "Verify your email address", text: link, html: link },
    ]);
    expect([await count("jobs"), await count("mailbox")]).toEqual([0, 0]);
  });

  test.each([
    ["429-rate_limit_exceeded", 300],
    ["500-application_error", 10],
    ["409-concurrent_idempotent_requests", 10],
  ])("%s is tried again after %i seconds", async (answer, seconds) => {
    const app = start();
    const { email } = await app.signUp({ email: `${answer}@example.com` });
    await app.settle();
    app.advance(seconds - 2);
    await app.sweep();
    expect(await sentTo(email)).toHaveLength(0);
    app.advance(2);
    await app.sweep();
    expect(await sentTo(email)).toHaveLength(1);
  });

  test.each([
    "400-validation_error",
    "401-missing_api_key",
    "403-validation_error",
    "422-invalid_from_address",
  ])("%s fails for good", async (answer) => {
    const app = start();
    await app.signUp({ email: `${answer}@example.com` });
    await app.settle();
    expect(await failedJobs()).toEqual([
      { last_error: expect.stringContaining(answer.replace("-", " ")) },
    ]);
  });

  test("being slow holds up no request", async () => {
    const app = start();
    const ann = await app.signUp({ email: "slow@example.com" });
    const delivery = app.settle();
    await ann.api.auth.resendVerification.mutate();
    expect(await sentTo(ann.email)).toHaveLength(0);
    await (await fetch(`${RESEND_API_URL}/release`)).text();
    await delivery;
    expect(await sentTo(ann.email)).toHaveLength(2);
  });
});

describe("Cloudflare's binding", () => {
  async function signUpWith(send) {
    const app = new TestApp({
      vars: { EMAIL_PROVIDER: "cloudflare", EMAIL_FROM, EMAIL: { send } },
    });
    await app.signUp({ email: "ann@example.com" });
    await app.settle();
    return app;
  }

  test("accepts the message", async () => {
    const sent = [];
    await signUpWith(async (message) =>
      sent.push({ ...message, ...(await env.EMAIL.send(message)) }),
    );
    expect(sent).toMatchObject([
      {
        from: { name: "Acme", email: "hello@example.com" },
        to: "ann@example.com",
        messageId: expect.any(String),
      },
    ]);
    expect(await count("jobs")).toBe(0);
  });

  test.each([
    ["E_RATE_LIMIT_EXCEEDED", 0],
    ["E_SENDER_NOT_VERIFIED", 1],
    ["E_SENDER_DOMAIN_NOT_AVAILABLE", 1],
  ])("%s leaves %i failed jobs", async (code, failed) => {
    await signUpWith(() => Promise.reject(Object.assign(new Error("Refused"), { code })));
    expect([await count("jobs"), (await failedJobs()).length]).toEqual([1, failed]);
  });

  test("E_DELIVERY_FAILED is tried four times", async () => {
    const refusal = Object.assign(new Error("Refused"), { code: "E_DELIVERY_FAILED" });
    const app = await signUpWith(() => Promise.reject(refusal));
    for (let tries = 0; tries < 6; tries++) {
      app.advance(3600);
      await app.settle();
    }
    expect(await query("select attempts, run_at from jobs")).toEqual([
      { attempts: 4, run_at: null },
    ]);
  });
});
