import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { defineConfig } from "../config.ts";

const health = (app) => app.client().fetch("/api/health");

test.each([
  [{ JWT_SECRET: undefined }, /JWT_SECRET is not set.*openssl/],
  [{ JWT_SECRET: "short" }, /JWT_SECRET needs 32 characters.*openssl/],
  [
    { JWT_SECRET: "your-super-secret-jwt-key-change-in-production" },
    /JWT_SECRET is a sample.*openssl/,
  ],
  [{ JWT_SECRET: "x".repeat(40) }, /JWT_SECRET is a sample/],
  [{ APP_URL: "" }, /APP_URL is not set/],
  [{ APP_URL: "localhost:5173" }, /APP_URL needs a scheme/],
  [{ APP_URL: "https://app.example.com" }, /EMAIL_PROVIDER must be cloudflare or resend/],
  [{ EMAIL_PROVIDER: "pigeon" }, /EMAIL_PROVIDER must be mailbox/],
  [{ EMAIL_PROVIDER: "cloudflare" }, /EMAIL_FROM is not set/],
  [{ EMAIL_PROVIDER: "resend", EMAIL_FROM: "hello@example.com" }, /EMAIL_API_KEY is not set/],
])("%j is refused by name", async (vars, message) => {
  const response = await health(new TestApp({ vars }));
  expect(response.status).toBe(503);
  expect((await response.json()).error.message).toMatch(message);
});

test.each([
  ["http://localhost:5173/", "http://localhost:4000"],
  ["https://shop.localhost", "https://shop.localhost"],
  ["https://tunnel.example.com", "https://tunnel.example.com"],
])("with LOCAL_PORT, links for %s start with %s", (APP_URL, expected) => {
  const vars = {
    APP_URL,
    LOCAL_PORT: "4000",
    EMAIL_PROVIDER: "cloudflare",
    EMAIL_FROM: "hello@example.com",
  };
  expect(new TestApp({ vars }).container().settings.APP_URL).toBe(expected);
});

test("the config has its defaults", () => {
  expect(defineConfig()).toMatchObject({
    app: { name: "Cruz Starter" },
    auth: {
      bcryptRounds: 10,
      passwordResetTokenExpiryHours: 24,
      requireVerifiedEmail: false,
      rejectBreachedPasswords: false,
    },
    session: {
      ttlSeconds: 2_592_000,
      refreshThresholdSeconds: 604_800,
      maxLifetimeSeconds: 31_536_000,
      cacheSeconds: 900,
    },
  });
});

test("the config refuses an unknown key or a bad value by name", () => {
  expect(() => defineConfig({ session: { ttl: 5 } })).toThrow("session.ttl is not a setting");
  expect(() => defineConfig({ auth: { bcryptRounds: "10" } })).toThrow("auth.bcryptRounds:");
});

test("health is 200 only while D1 and KV answer", async () => {
  const app = new TestApp();
  expect((await health(app)).status).toBe(200);
  for (const binding of ["d1", "kv"]) {
    app.takeDown(binding);
    const response = await health(app);
    expect([response.status, (await response.json())[binding]]).toEqual([503, false]);
  }
});
