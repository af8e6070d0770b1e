import { expect, test } from "vitest";
import { auditLog, emailTokens, undoLog } from "#server/auth/schema.ts";
import { erasers, exporters, exportRows } from "#server/auth/user-data.ts";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { count, query } from "#test/storage.ts";

test("the export has every feature's data, and no secret", async () => {
  const app = new TestApp({
    extensions: [exporters.add(["notes", async ({ id }) => [`A note of ${id}`]])],
  });
  const ann = await app.signUp({ name: "Ann" });
  const data = await ann.api.account.export.query();
  expect(data).toMatchObject({
    account: { id: ann.id, email: ann.email },
    profile: { name: "Ann" },
    sessions: [{ ipAddress: ann.headers["CF-Connecting-IP"] }],
    activity: [{ action: "registration" }],
    notes: [`A note of ${ann.id}`],
  });
  expect(JSON.stringify(data)).not.toMatch(/\$2b\$|[0-9a-f]{64}|stamp/i);
});

test("exportRows gives all of the user's rows and nobody else's, without the omitted columns", async () => {
  const app = new TestApp({
    extensions: [
      exportRows(undoLog, { omit: ["id", "ref", "keptFrom"] }),
      // It has no userIdColumn, and one column that refers to a user.
      exportRows(emailTokens, { as: "links", omit: ["tokenHash"] }),
      exportRows(auditLog, { as: "didToOthers", by: "actorId" }),
    ],
  });
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  await app.settle();
  await query("delete from undo_log");
  const fill = `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 4100)
    insert into undo_log (user_id, action, kept_from) select iif(n % 2, ?, ?), 'a' || n, 0 from numbers`;
  await query(fill, ann.id, bob.id);
  await query("update audit_log set actor_id = ? where user_id = ?", ann.id, bob.id);
  const data = await ann.api.account.export.query();
  expect(data.undoLog).toEqual(
    Array.from({ length: 2050 }, (_, at) => ({ userId: ann.id, action: `a${2 * at + 1}` })),
  );
  expect(data).toMatchObject({ links: [{ email: ann.email }], didToOthers: [{ userId: bob.id }] });
  expect(() => exportRows(auditLog)).toThrow("which column of audit_log");
});

test("deleting ends every session; during the grace a login can only cancel", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  await (await app.logIn(ann.email)).api.account.delete.mutate();
  expect(await outcome(ann.api.profile.get.query())).toBe("NOT_SIGNED_IN");
  app.advance(30 * DAY - MINUTE);
  await app.sweep();

  const { api } = await app.logIn(ann.email);
  expect((await api.auth.session.query()).user.deleteAt).toBe(
    new Date(app.now + 60_000).toISOString(),
  );
  for (const call of [
    api.profile.get.query(),
    api.profile.update.mutate({}),
    api.auth.issueTokens.mutate(),
  ].map(outcome)) {
    expect(await call).toBe("ACCOUNT_PENDING_DELETION");
  }
  await api.account.cancelDeletion.mutate();
  app.advance(DAY);
  await app.sweep();
  expect(await outcome(api.profile.update.mutate({}))).toBe("OK");
});

test("a cancellation that races the erasure wins", async () => {
  const app = new TestApp();
  const { api, email } = await app.signUp();
  await api.account.delete.mutate();
  app.advance(30 * DAY);
  const ann = await app.logIn(email);
  app.before(/delete from "identities"/, () => ann.api.account.cancelDeletion.mutate());
  await app.sweep();
  expect(await ann.isSignedIn()).toBe(true);
});

test("erasures that keep failing hold up no others", async () => {
  const fail = (_change, { email }) =>
    email === "last@example.com" || Promise.reject(new Error("No."));
  const app = new TestApp({ extensions: [erasers.add(fail)] });
  for (const name of "a b c d e f g h i j last".split(" ")) {
    await (await app.signUp({ email: `${name}@example.com` })).api.account.delete.mutate();
    app.advance(1);
  }
  app.advance(30 * DAY);
  await app.sweep();
  await app.sweep();
  expect(await count("identities")).toBe(10);
});
