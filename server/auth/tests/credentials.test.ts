import { sql } from "drizzle-orm";
import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { afterEach, beforeEach, expect, test } from "vitest";
import { moveAddress, resetPassword } from "#server/account/tests/changes.ts";
import { Change } from "#server/platform/change.ts";
import { isTrueInD1, timestamp } from "#server/platform/db.ts";
import { forbidden } from "#server/platform/errors.ts";
import { Throttle } from "#server/platform/throttle.ts";
import { NO_INBOX_LOGINS, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { credentials } from "../credentials.ts";
import { loginMethod, LoginMethods } from "../login-methods.ts";
import { identities } from "../schema.ts";
import { hasTwoFactors, secondFactor } from "../second-factor.ts";

const phones = sqliteTable("phones", {
  id: text("id").primaryKey(),
  userId: text("user_id").notNull(),
  createdAt: timestamp("created_at").notNull(),
});

beforeEach(() =>
  query("create table phones (id text primary key, user_id text, created_at integer)"),
);
afterEach(() => query("drop table phones"));

async function start(more = {}) {
  const method = loginMethod({
    action: "phone.added",
    table: phones,
    label: (row) => row.id,
    ...more,
  });
  const app = new TestApp({
    config: NO_INBOX_LOGINS,
    extensions: [method, secondFactor.add({ isOn: sql`false` })],
  });
  const ann = await app.signUp({ isVerified: true });
  async function addPhone(wrong = {}) {
    const container = app.container();
    const row = { id: "555", userId: ann.id, createdAt: container.now() };
    const change = new Change(container).add(container.db.insert(phones).values(row));
    const user = { userId: ann.id, email: ann.email, emailVerifiedAt: container.now() };
    container
      .get(LoginMethods)
      .add(change, user, { action: "phone.added", ref: row.id, sentence: "Added.", ...wrong });
    await change.commit();
  }
  return { app, ann, addPhone };
}

test("a login method that registers once is listed by a reset, and ended by it", async () => {
  const { app, ann, addPhone } = await start();
  await addPhone();
  const link = { purpose: "reset-password", token: await app.resetLink(ann.email) };
  expect(await app.client().api.auth.listKeepable.query(link)).toMatchObject([{ label: "555" }]);
  await resetPassword(app, ann.email);
  expect(await query("select * from phones")).toEqual([]);
});

test.each([
  [true, "OK"],
  [false, "LAST_WAY_IN"],
])("switched on: %s, it lets the password go: %s", async (isOn, expected) => {
  const { ann, addPhone } = await start({ isOn: () => isOn });
  expect(await outcome(ann.api.account.removePassword.mutate())).toBe("LAST_WAY_IN");
  await addPhone();
  expect(await outcome(ann.api.account.removePassword.mutate())).toBe(expected);
});

test.each([true, false])("it counts as two-factor if it says so: %s", async (isBothFactors) => {
  const { app, ann, addPhone } = await start({ isBothFactors });
  await addPhone();
  await ann.api.account.removePassword.mutate();
  const { db, runtime } = app.container();
  const hasBoth = sql`exists (select 1 from ${identities} where ${hasTwoFactors(runtime)})`;
  expect(await isTrueInD1(db, hasBoth)).toBe(isBothFactors);
});

test.each([
  [{ action: "phone.aded" }, "Register"],
  [{ ref: undefined }, "as ref"],
])("one that no undo could remove is rejected: %o", async (wrong, advice) => {
  const { addPhone } = await start();
  await expect(addPhone(wrong)).rejects.toThrow(advice);
});

test("two types cannot share an action", async () => {
  const twin = () => credentials.add({ action: "twin", remove: () => [] });
  expect(() => new TestApp({ extensions: [twin(), twin()] })).toThrow("named twin");
});

test("a login with one fails if a reset has removed it since it was read", async () => {
  const { app, ann, addPhone } = await start();
  await addPhone();
  const logIn = (container = app.container()) =>
    container
      .get(LoginMethods)
      .signIn(new Change(container), phones, { id: "555", userId: ann.id }, { method: "phone" });
  expect((await logIn()).account.id).toBe(ann.id);
  await resetPassword(app, ann.email);
  await expect(logIn()).rejects.toMatchObject({ reason: "INVALID_CREDENTIALS" });
});

test("takeGuess counts the guesses whose Change never commits, and no others", async () => {
  const container = new TestApp().container();
  const throttle = container.get(Throttle);
  async function guess(isRight) {
    const change = new Change(container);
    await throttle.takeGuess(change, [
      throttle.limit({ name: "pin", max: 2, windowSeconds: 60 }, "card"),
    ]);
    if (isRight) await change.commit();
  }
  for (const isRight of [true, true, true, false, false]) await guess(isRight);
  await expect(guess(true)).rejects.toMatchObject({ reason: "RATE_LIMITED" });
});

test("an undo takes a proof from any type of credential, not only the first", async () => {
  const provers = ["first", "second"].map((name) =>
    credentials.add({
      action: name,
      remove: () => [],
      prove: async (_change, _userId, assertion) => {
        if (assertion.by !== name) throw forbidden("Not mine.");
      },
    }),
  );
  const hasMoved = secondFactor.add({ isOn: sql`${identities.email} = 'new@example.com'` });
  const app = new TestApp({ extensions: [...provers, hasMoved] });
  const ann = await app.signUp({ email: "old@example.com", isVerified: true });
  await moveAddress(app, ann, "new@example.com");
  const token = await app.linkToken("old@example.com", "undo");
  const undo = (by) =>
    outcome(
      app.client().api.account.undo.mutate({ token, newPassword: PASSWORD, assertion: { by } }),
    );
  expect([await undo("nobody"), await undo("second")]).toEqual(["FORBIDDEN", "OK"]);
});
