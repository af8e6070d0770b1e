import { expect, test } from "vitest";
import { SessionService } from "#server/auth/session-service.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { Authenticator } from "./authenticator.ts";

test("a native app's passkey works once its origin is listed", async () => {
  const origin = "android:apk-key-hash:R8xO7rlQWaWL4BlFygptWRb5qcKWdfjzZIaSRit9XVw";
  async function addFromApp(appOrigins) {
    const app = new TestApp({ config: { passkeys: { appOrigins } } });
    const phone = Object.assign(new Authenticator(), { origin });
    await phone.addTo(await app.signUp({ isVerified: true }));
    await phone.logIn(app.client());
  }
  expect(await outcome(addFromApp([]))).not.toBe("OK");
  expect(await outcome(addFromApp([origin]))).toBe("OK");
});

test("an imported user's long id gives a handle that a browser takes", async () => {
  const app = new TestApp();
  const userId = "x".repeat(80);
  await query(
    "insert into identities (id, email, email_verified_at, security_stamp, created_at) values (?, 'a@example.com', 1, 's', 1)",
    userId,
  );
  const { token } = await app
    .container()
    .get(SessionService)
    .createSession({ userId, currentOrgId: null });
  const { user } = await app.bearer(token).api.passkey.registrationOptions.query();
  expect(Buffer.from(user.id, "base64url").length).toBeLessThanOrEqual(64);
});
