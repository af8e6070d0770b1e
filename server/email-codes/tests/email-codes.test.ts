import { expect, test } from "vitest";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { codeIn, getCode } from "./code.ts";

const email = "cody@example.com";
const verify = (app, input) => app.client().api.emailCode.verify.mutate(input);
const guess = (app, { challenge }) => verify(app, { challenge, code: "wrong" });

test("a code works once, for ten minutes, and only with its own challenge", async () => {
  const app = new TestApp();
  await app.signUp({ email, isVerified: true });
  const [first, second] = [await getCode(app, email), await getCode(app, email)];
  expect(await outcome(verify(app, { ...first, code: second.code }))).toBe("INVALID_CODE");
  const spaced = { ...first, code: first.code.replace(/.../, "$& ") };
  expect(await race(2, () => verify(app, spaced))).toEqual({ OK: 1, INVALID_TOKEN: 1 });
  app.advance(10 * MINUTE);
  expect(await outcome(verify(app, second))).toBe("INVALID_TOKEN");
});

test("a code has over 40 bits, in characters that do not look alike", async () => {
  const app = new TestApp();
  const codes = [];
  for (let at = 0; at < 40; at += 1) codes.push((await getCode(app, `${at}@example.com`)).code);
  const alphabet = new Set(codes.join(""));
  const length = Math.min(...codes.map((it) => it.length));
  expect(length * Math.log2(alphabet.size)).toBeGreaterThan(48);
  expect(codes.join("")).not.toMatch(/[0O1IL]/);
});

test.each([
  ["in lower case", (code) => code.toLowerCase()],
  ["with a dash", (code) => code.replace(/.{5}/, "$&-")],
  ["with spaces", (code) => code.replace(/../g, " $& ")],
])("a code can be typed %s", async (_, type) => {
  const app = new TestApp();
  const { challenge, code } = await getCode(app, email);
  expect(await outcome(verify(app, { challenge, code: type(code) }))).toBe("OK");
});

test("a challenge gets five guesses, and one once its email has had ten in a day", async () => {
  const app = new TestApp();
  for (const guesses of [5, 5, 1]) {
    const sent = await getCode(app, email);
    expect(await race(8, () => guess(app, sent))).toEqual({
      INVALID_CODE: guesses,
      INVALID_TOKEN: 8 - guesses,
    });
    expect(await outcome(verify(app, sent))).toBe("INVALID_TOKEN");
  }
  app.advance(DAY);
  const sent = await getCode(app, email);
  expect(await race(2, () => guess(app, sent))).toEqual({ INVALID_CODE: 2 });
});

test("asking is the same for every address", async () => {
  const app = new TestApp();
  const ask = (to) =>
    app.roundTrips(() => app.client().api.emailCode.request.mutate({ email: to }));
  expect(await ask((await app.signUp()).email)).toEqual(await ask(email));
});

test("a reset ends it", async () => {
  const app = new TestApp();
  await app.signUp({ email, isVerified: true });
  const sent = await getCode(app, email);
  await app.client().api.auth.resetPassword.mutate({
    token: await app.resetLink(email),
    newPassword: "Recovered1",
  });
  expect(await outcome(verify(app, sent))).toBe("INVALID_TOKEN");
});

const newestCode = async (app) => codeIn(await app.mail(email));
const ask = (app) => app.client().api.emailCode.request.mutate({ email });

test("after a stranger has used up the mail, the newest code serves its owner, once", async () => {
  const app = new TestApp();
  await app.signUp({ email, isVerified: true });
  const theirs = [];
  for (let times = 0; times < 5; times += 1) theirs.push(await ask(app));
  const [own, code] = [await ask(app), await newestCode(app)];
  expect((await app.mail(email)).filter((it) => it.subject.includes("code"))).toHaveLength(5);
  expect(await outcome(verify(app, { ...own, code }))).toBe("OK");
  expect(await outcome(verify(app, { ...theirs.at(-1), code }))).toBe("INVALID_TOKEN");
});

test("once the stranger's codes are old, the owner is sent a new one", async () => {
  const app = new TestApp();
  await race(5, () => ask(app));
  app.advance(11 * MINUTE);
  expect(await outcome(verify(app, await getCode(app, email)))).toBe("OK");
});

test("a stranger who uses up the guesses and the mail locks nobody out, even from the same network", async () => {
  const app = new TestApp();
  await app.signUp({ email, isVerified: true });
  const { emailCode } = app.client().api;
  for (let times = 0; times < 8; times += 1) {
    const { challenge } = await emailCode.request.mutate({ email });
    await race(5, () => emailCode.verify.mutate({ challenge, code: "wrong" }));
  }
  const own = { ...(await emailCode.request.mutate({ email })), code: await newestCode(app) };
  expect(await outcome(emailCode.verify.mutate(own))).toBe("OK");
});

test("the app's key and a challenge do not give a code away", async () => {
  const app = new TestApp();
  const sent = await getCode(app, email);
  await query("update email_tokens set secret = 'other'");
  expect(await outcome(verify(app, sent))).toBe("INVALID_CODE");
});

test("the newest email's code works after a login that came at the limit on emails", async () => {
  const app = new TestApp();
  await app.signUp({ email, isVerified: true });
  for (let sent = 0; sent < 5; sent += 1) await getCode(app, email);
  for (let logins = 0; logins < 2; logins += 1) {
    const { challenge } = await app.client().api.emailCode.request.mutate({ email });
    await app.settle();
    const mail = await query("select text from mailbox order by rowid desc");
    expect(await outcome(verify(app, { challenge, code: codeIn(mail) }))).toBe("OK");
  }
});

test("after asking again, the code of the first email works, and is the only one to guess", async () => {
  const app = new TestApp();
  const browser = app.client();
  const first = await getCode(app, email, browser);
  app.advance(5 * MINUTE);
  const second = await getCode(app, email, browser);
  expect(second.code).toBe(first.code);
  expect(await outcome(verify(app, { ...second, code: first.code }))).toBe("OK");
  expect(await outcome(verify(app, first))).toBe("INVALID_TOKEN");
});
