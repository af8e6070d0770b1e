import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { readHash } from "../../../scripts/import/read-hash.ts";

const base64 = (hex) => Buffer.from(hex, "hex").toString("base64");

// Published by Firebase's scrypt repository, Argon2's reference tests and RFC 7914.
const FIREBASE_SIGNER_KEY =
  "jxspr8Ki0RYycVU8zykbdLGjFQ3McFUH0uiiTvC8pVMXAn210wjLNmdZJzxUECKbm0QsEmYUSDzZvpjeJ9WmXA==";
const FIREBASE = {
  hash: "lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==",
  salt: "42xEC+ixf3L2lw==",
};
const VECTORS = [
  ["user1password", FIREBASE],
  [
    "password",
    { hash: "$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8" },
  ],
  [
    "password",
    {
      hash: "$argon2id$v=19$m=256,t=2,p=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc",
    },
  ],
  [
    "passwd",
    {
      hash: `pbkdf2_sha256$1$salt$${base64("55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc")}`,
    },
  ],
];

async function withHash(fields, options) {
  const app = new TestApp(options);
  const { email } = await app.signUp();
  await query("update identities set password_hash = ?", readHash(fields).stored);
  return (password) => outcome(app.logIn(email, password));
}

test.each(VECTORS)("%s opens %j, which then becomes bcrypt", async (password, fields) => {
  const logIn = await withHash(fields, { vars: { FIREBASE_SIGNER_KEY } });
  expect([await logIn("wrong"), await logIn(password)]).toEqual(["INVALID_CREDENTIALS", "OK"]);
  expect((await query("select password_hash as hash from identities"))[0].hash).toMatch(/^\$2b\$/);
  expect(await logIn(password)).toBe("OK");
});

// The second is from Argon2's reference tests, and the last two are from Node's own argon2.
test.each([
  "$argon2id$v=19$m=256,p=2,t=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc",
  "$argon2i$m=256,t=2,p=1$c29tZXNhbHQ$/U3YPXYsSb3q9XxHvc0MLxur+GP960kN9j7emXX8zwY",
  "$argon2id$v=19$p=1,t=2,m=256,data=YXBw$c29tZXNhbHQ$oh3/deeDgK73OmchfLh8VD0ZbenBA7EqmY1gp3lfFvk",
  "$argon2d$v=19$m=256,t=2,p=1$c29tZXNhbHQ$JcTui6RIBUtJ78gE5Hi52CO+H5vS6Z9R1uxAB6OhUB8",
])("%s is a form of argon2 that logs in", async (hash) => {
  const logIn = await withHash({ hash });
  expect([await logIn("wrong"), await logIn("password")]).toEqual(["INVALID_CREDENTIALS", "OK"]);
});

test("an argon2 hash that needs the old system's secret key is named", () => {
  const hash = `$argon2id$v=19$m=256,t=2,p=1,keyid=a2V5$c29tZXNhbHQ${"$".padEnd(44, "a")}`;
  expect(readHash({ hash })).toEqual({ kind: "argon2id, made with a secret key", stored: null });
});

test("without the signer key, or switched off, the password is simply wrong", async () => {
  expect(await (await withHash(FIREBASE, {}))("user1password")).toBe("INVALID_CREDENTIALS");
  const off = { vars: { FIREBASE_SIGNER_KEY }, config: { oldPasswords: { enabled: false } } };
  expect(await (await withHash(FIREBASE, off))("user1password")).toBe("INVALID_CREDENTIALS");
});
