import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";

// Each hash is as `users:import` stores it.
// Published by Firebase's scrypt repository, Argon2's reference tests and RFC 7914.
const FIREBASE_SIGNER_KEY =
  "jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==";
const FIREBASE =
  "old:firebase-scrypt$14$8$Bw==$42xEC+ixf3L2lw==$lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==";
const VECTORS = [
  ["user1password", FIREBASE],
  ["password", "old:argon2i$19$256$2$1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8"],
  ["password", "old:argon2id$19$256$2$2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc"],
  ["passwd", "old:pbkdf2$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw="],
];

async function withHash(hash, options?) {
  const app = new TestApp(options);
  const { email } = await app.signUp();
  await query("update identities set password_hash = ?", hash);
  return (password) => outcome(app.logIn(email, password));
}

test.each(VECTORS)("%s opens %j, which then becomes bcrypt", async (password, stored) => {
  const logIn = await withHash(stored, { vars: { FIREBASE_SIGNER_KEY } });
  expect([await logIn("wrong"), await logIn(password)]).toEqual(["INVALID_CREDENTIALS", "OK"]);
  expect((await query("select password_hash as hash from identities"))[0].hash).toMatch(/^\$2b\$/);
  expect(await logIn(password)).toBe("OK");
});

// The first is from Argon2's reference tests, and the others are from Node's own argon2.
test.each([
  "old:argon2i$16$256$2$1$c29tZXNhbHQ$/U3YPXYsSb3q9XxHvc0MLxur+GP960kN9j7emXX8zwY",
  "old:argon2id$19$256$2$1$c29tZXNhbHQ$YXBw$oh3/deeDgK73OmchfLh8VD0ZbenBA7EqmY1gp3lfFvk",
  "old:argon2d$19$256$2$1$c29tZXNhbHQ$JcTui6RIBUtJ78gE5Hi52CO+H5vS6Z9R1uxAB6OhUB8",
])("%s is a form of argon2 that logs in", async (hash) => {
  const logIn = await withHash(hash);
  expect([await logIn("wrong"), await logIn("password")]).toEqual(["INVALID_CREDENTIALS", "OK"]);
});

test("without the signer key, or switched off, the password is simply wrong", async () => {
  expect(await (await withHash(FIREBASE, {}))("user1password")).toBe("INVALID_CREDENTIALS");
  const off = { vars: { FIREBASE_SIGNER_KEY }, config: { oldPasswords: { enabled: false } } };
  expect(await (await withHash(FIREBASE, off))("user1password")).toBe("INVALID_CREDENTIALS");
});
