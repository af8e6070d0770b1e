import { describe, expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";
import { count } from "#test/storage.ts";

const register = (app, input) =>
  app.client().api.auth.register.mutate({ email: "ann@example.com", password: PASSWORD, ...input });

test("registering signs in, makes the profile and mails a link", async () => {
  const app = new TestApp();
  const ann = app.client();
  const result = await ann.api.auth.register.mutate({
    email: "ann@example.com",
    password: PASSWORD,
    name: "Ann",
  });
  expect(result).toEqual({
    user: { id: expect.any(String), email: "ann@example.com", name: "Ann", emailVerified: null },
    session: {
      token: expect.stringMatching(/^[0-9a-f]{64}$/),
      expiresAt: new Date(app.now + 30 * 86_400_000).toISOString(),
    },
  });
  expect(await ann.api.profile.get.query()).toMatchObject({ name: "Ann", avatarUrl: null });
  const [email] = await app.mail("ann@example.com");
  expect(email.text).toMatch(/http:\/\/localhost:5173\/auth\/verify-email\/[0-9a-f]{64}/);
  expect(email.html).toContain('href="http://localhost:5173/auth/verify-email/');
});

test("bad input names every field that is wrong", async () => {
  const app = new TestApp();
  expect(await refusal(register(app, { email: "ann", name: "n".repeat(101) }))).toMatchObject({
    code: "BAD_REQUEST",
    reason: "INVALID_INPUT",
    fieldErrors: {
      email: [expect.stringContaining("email address")],
      name: [expect.stringContaining("100")],
    },
  });
  expect(await count("identities")).toBe(0);
});

test("ten registrations of one address at once make one account, profile and email", async () => {
  const app = new TestApp();
  expect(await race(10, () => register(app))).toEqual({ OK: 1, EMAIL_TAKEN: 9 });
  expect(await app.mail("ann@example.com")).toHaveLength(1);
  expect([await count("identities"), await count("profiles"), await count("sessions")]).toEqual([
    1, 1, 1,
  ]);
});

describe("addresses", () => {
  test.each([
    ["ann@example.com", "Ann@Example.com"],
    ["ann@example.com", " ann@example.com\t"],
    ["ann@example.com", "\u00a0ann@example.com\u00a0"],
    ["ann@example.com", "\u200bann@example.com\ufeff"],
    ["ann+x@example.com", "ANN+X@example.com"],
    ["o'neil@example.co.uk", "O'Neil@example.co.uk"],
    ["ann@bücher.example", "ann@xn--bcher-kva.example"],
    ["ann@xn--bcher-kva.example", "ann@BU\u0308CHER.example"],
  ])("%j and %j are one account", async (email, spelling) => {
    const app = new TestApp();
    const ann = await app.signUp({ email });
    expect(await refusal(register(app, { email: spelling }))).toMatchObject({
      code: "CONFLICT",
      reason: "EMAIL_TAKEN",
    });
    expect((await app.logIn(spelling)).id).toBe(ann.id);
    await app.client().api.auth.requestPasswordReset.mutate({ email: spelling });
    expect(await app.mail(ann.email)).toHaveLength(2);
  });

  test.each([
    "",
    "ann@",
    "a@b@example.com",
    "ann@example",
    "ann @example.com",
    "ann@example.com\nBcc: bob@example.com",
    "ann@example.com/x",
    7,
    null,
  ])("%j is refused", async (email) => {
    expect((await refusal(register(new TestApp(), { email }))).fieldErrors).toHaveProperty("email");
  });

  test("an address may have 254 characters", async () => {
    const app = new TestApp();
    const ofLength = (length) => `${"a".repeat(length - 12)}@example.com`;
    expect(await outcome(register(app, { email: ofLength(254) }))).toBe("OK");
    expect((await refusal(register(app, { email: ofLength(255) }))).message).toContain("254");
  });
});

test.each([
  ["山田 太郎", "山田 太郎"],
  ["👩‍👩‍👧 مريم", "👩‍👩‍👧 مريم"],
  ["😀".repeat(100), "😀".repeat(100)],
  ["<b>Ann</b>'); drop table profiles;--", "<b>Ann</b>'); drop table profiles;--"],
  ["Ann\r\nBcc: bob@example.com", "Ann Bcc: bob@example.com"],
  ["  ", null],
])("the name %j is kept as one line of text", async (name, kept) => {
  const ann = await new TestApp().signUp({ name });
  expect((await ann.api.auth.session.query()).user.name).toBe(kept);
});

describe("the invite code", () => {
  const vars = { REGISTRATION_INVITE_CODE: "open sesame" };

  test.each([undefined, "", "open", "Open Sesame"])("%j is refused", async (inviteCode) => {
    const refused = await refusal(register(new TestApp({ vars }), { inviteCode }));
    expect(refused).toMatchObject({ code: "FORBIDDEN", reason: "INVALID_INVITE_CODE" });
    expect(await count("identities")).toBe(0);
  });

  test("may be pasted with white space, and is checked before the address", async () => {
    const app = new TestApp({ vars });
    expect(await outcome(register(app, { inviteCode: " open sesame\n" }))).toBe("OK");
    expect(await outcome(register(app, { inviteCode: "wrong" }))).toBe("INVALID_INVITE_CODE");
  });

  test("is not needed when it is blank", async () => {
    expect(await outcome(register(new TestApp({ vars: { REGISTRATION_INVITE_CODE: " " } })))).toBe(
      "OK",
    );
  });
});
