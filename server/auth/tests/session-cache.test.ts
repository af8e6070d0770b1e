import { expect, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { dumpKv, query } from "#test/storage.ts";

test("with KV stale, a revoked session can only ask who it is, for a minute", async () => {
  const app = new TestApp({ isKvLagging: true });
  const ann = await app.signUp();
  const thief = app.bearer(ann.token);
  await thief.api.profile.get.query();
  await ann.api.auth.logout.mutate();
  expect(await outcome(thief.api.auth.whoAmI.query())).toBe("OK");
  expect(await outcome(thief.api.profile.get.query())).toBe("NOT_SIGNED_IN");
  expect(await outcome(thief.api.profile.update.mutate({ name: "Thief" }))).toBe("NOT_SIGNED_IN");
  expect(await outcome(thief.api.session.list.query())).toBe("NOT_SIGNED_IN");
  expect(await thief.isSignedIn()).toBe(false);
  app.advance(MINUTE);
  await app.settle();
  expect(await outcome(thief.api.auth.whoAmI.query())).toBe("NOT_SIGNED_IN");
});

test("an entry that a racing read puts back does not survive", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  app.advance(16 * MINUTE);
  app.before(/^put$/, () => ann.api.auth.logout.mutate());
  await ann.api.profile.get.query();
  await app.settle();
  expect(Object.keys(await dumpKv())).toHaveLength(1);
  app.advance(MINUTE);
  await app.settle();
  expect(await dumpKv()).toEqual({});
});

test("a revocation between the guard and the write stops the write", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ name: "Ann" });
  app.before(/insert into "profiles"/, () => app.bearer(ann.token).api.auth.logout.mutate());
  expect(await outcome(ann.api.profile.update.mutate({ name: "Late" }))).toBe("NOT_SIGNED_IN");
  expect(await query("select name from profiles")).toEqual([{ name: "Ann" }]);
});

test("with KV down, everything works", async () => {
  const app = new TestApp();
  app.takeDown("kv");
  const ann = await app.logIn((await app.signUp()).email);
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
  await ann.api.auth.logout.mutate();
  expect(await outcome(app.bearer(ann.token).api.profile.get.query())).toBe("NOT_SIGNED_IN");
});

test("session.cacheSeconds bounds how long KV is believed", async () => {
  const app = new TestApp({ config: { session: { cacheSeconds: 10 } } });
  const ann = await app.signUp();
  await query("delete from sessions");
  app.advance(9);
  expect(await outcome(ann.api.auth.whoAmI.query())).toBe("OK");
  app.advance(1);
  expect(await outcome(ann.api.auth.whoAmI.query())).toBe("NOT_SIGNED_IN");
});

test("session.cacheSeconds: 0 sends every check to D1", async () => {
  const app = new TestApp({ config: { session: { cacheSeconds: 0 } } });
  const ann = await app.signUp();
  expect(await app.roundTrips(() => ann.api.profile.get.query())).toEqual({ d1: 2, kv: 0 });
  expect(await dumpKv()).toEqual({});
});
