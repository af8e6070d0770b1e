import commonPasswords from "@zxcvbn-ts/language-common/src/passwords.json";
import { compare, hash as bcrypt } from "bcryptjs";
import { expect, inject, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { isCommon } from "../password-lists/common.ts";
import { markAsImported } from "../passwords.ts";

const storedHash = async () =>
  (await query("select password_hash from identities"))[0].password_hash;

test.each([
  ["Short1a", "8 characters"],
  ["securepass1", "upper-case"],
  ["SECUREPASS1", "lower-case"],
  ["SecurePass", "digit"],
  [`Aa1${"x".repeat(254)}`, "256"],
])("%s is refused, and told what it lacks", async (password, cause) => {
  const { fieldErrors } = await refusal(new TestApp().signUp({ password }));
  expect(fieldErrors).toEqual({ password: [expect.stringContaining(cause)] });
});

test.each([
  ["another script", "Пароль١٢٣", "Пароль١٢٤"],
  ["spaces at its ends", " SecurePass1 ", "SecurePass1"],
  ["more than 72 bytes", `A1${"a".repeat(72)}x`, `A1${"a".repeat(72)}y`],
  ["exactly 72 bytes", `A1${"a".repeat(70)}`, `A1${"a".repeat(71)}`],
  ["30 Japanese characters", `Aa1${"あ".repeat(30)}`, `Aa1${"あ".repeat(29)}い`],
  ["256 characters", `Aa1${"x".repeat(253)}`, `Aa1${"x".repeat(252)}`],
  ["a NUL", "SecurePass1\0SecurePass1", "SecurePass1"],
])("every byte counts in a password with %s", async (_, password, nearMiss) => {
  const app = new TestApp();
  const { email } = await app.signUp({ password });
  expect(await outcome(app.logIn(email, password))).toBe("OK");
  expect(await outcome(app.logIn(email, nearMiss))).toBe("INVALID_CREDENTIALS");
});

test("composed and decomposed accents are the same password", async () => {
  const app = new TestApp();
  const { email } = await app.signUp({ password: "Caf\u00e9Latte1" });
  expect(await outcome(app.logIn(email, "Cafe\u0301Latte1"))).toBe("OK");
});

test("a password is stored as standard bcrypt, and upgraded at login when auth.bcryptRounds grows", async () => {
  const { email } = await new TestApp().signUp();
  expect(await storedHash()).toMatch(/^\$2b\$04\$/);
  await new TestApp({ config: { auth: { bcryptRounds: 5 } } }).logIn(email);
  expect(await storedHash()).toMatch(/^\$2b\$05\$/);
  await new TestApp().logIn(email);
  expect(await storedHash()).toMatch(/^\$2b\$05\$/);
  expect(await compare(PASSWORD, await storedHash())).toBe(true);
});

test("auth.passwordPolicy sets the length and can drop the character classes", async () => {
  const app = new TestApp({
    config: { auth: { passwordPolicy: { minLength: 15, requireCharacterClasses: false } } },
  });
  expect((await refusal(app.signUp())).message).toBe("The password needs 15 characters or more.");
  expect(await outcome(app.signUp({ password: "correct horse battery" }))).toBe("OK");
});

const tooCommon = [expect.stringContaining("too common")];

test.each(["Password1", "Qwerty123", "Welcome1", "pAssw0rD", "Password1!", "Ｐassword１"])(
  "%s is too common to register with",
  async (password) => {
    const { fieldErrors } = await refusal(new TestApp().signUp({ password }));
    expect(fieldErrors).toEqual({ password: tooCommon });
  },
);

test("a reset and a change reject a common password too", async () => {
  const app = new TestApp();
  const { api, email } = await app.signUp({ isVerified: true });
  const [token, newPassword] = [await app.resetLink(email), "Welcome1"];
  for (const set of [
    () => api.account.changePassword.mutate({ currentPassword: PASSWORD, newPassword }),
    () => api.auth.resetPassword.mutate({ token, newPassword }),
  ])
    expect((await refusal(set())).fieldErrors).toEqual({ newPassword: tooCommon });
});

test("over 3,000 common passwords that meet the default rules are rejected", async () => {
  const meetRules = commonPasswords
    .map((it) => it.replace(/[a-z]/, (letter) => letter.toUpperCase()))
    .filter((it) => [/.{8}/, /[A-Z]/, /[a-z]/, /\d/].every((rule) => rule.test(it)));
  expect(meetRules.length).toBeGreaterThan(3000);
  for (const password of meetRules) expect(await isCommon(password), password).toBe(true);
}, 60_000);

test("without character classes, common passwords of only letters or digits are rejected", async () => {
  const passwordPolicy = { requireCharacterClasses: false };
  const app = new TestApp({ config: { auth: { passwordPolicy } } });
  for (const password of ["password", "12345678", "qwertyuiop"])
    expect((await refusal(app.signUp({ password }))).fieldErrors).toEqual({ password: tooCommon });
});

test("a common password that is already stored still logs in", async () => {
  const app = new TestApp();
  const { email } = await app.signUp();
  await query("update identities set password_hash = ?", await bcrypt("Password1", 4));
  expect(await outcome(app.logIn(email, "Password1"))).toBe("OK");
});

test("auth.rejectBreachedPasswords refuses known passwords, and fails open", async () => {
  const vars = { PWNED_PASSWORDS_URL: inject("pwnedPasswords") };
  const app = new TestApp({ vars, config: { auth: { rejectBreachedPasswords: true } } });
  expect((await refusal(app.signUp({ password: "LeakedOnce1" }))).message).toContain("data breach");
  for (const password of [PASSWORD, "OnlyPadding1", "ServiceDown1", "NeverAnswers1"]) {
    expect(await outcome(app.signUp({ password }))).toBe("OK");
  }
  const token = await app.resetLink((await app.signUp()).email);
  const reset = app.client().api.auth.resetPassword.mutate({ token, newPassword: "LeakedOnce1" });
  expect((await refusal(reset)).fieldErrors).toHaveProperty("newPassword");
  expect(await outcome(new TestApp({ vars }).signUp({ password: "LeakedOnce1" }))).toBe("OK");
});

// Made by libxcrypt, which cuts at 72 bytes and does not normalise.
test.each([
  ["OldSecret1", "$2b$04$abcdefghijklmnopqrstuuUA7q84QEiu/g8nAodCOi9w9HkTulWxu"],
  [`Lang-${"a".repeat(80)}`, "$2a$04$abcdefghijklmnopqrstuuBdZTHP33y8HatFCVwzyXrHcYmOUDbaC"],
  ["Cafe\u0301 Secret", "$2y$04$abcdefghijklmnopqrstuuGzVrJRsCxygkGDh6bFz7KvEB0Ii4S4m"],
])("an imported hash of %s logs in, and then every byte counts", async (password, hash) => {
  const app = new TestApp();
  const { email } = await app.signUp();
  await query("update identities set password_hash = ?", markAsImported(hash));
  expect(await outcome(app.logIn(email, password))).toBe("OK");
  expect(await outcome(app.logIn(email, `${password}!`))).toBe("INVALID_CREDENTIALS");
  expect(await outcome(app.logIn(email, password))).toBe("OK");
});
