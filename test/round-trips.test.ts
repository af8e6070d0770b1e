import { expect, test } from "vitest";
import { IdentityCreatedEvent } from "#server/auth/events.ts";
import { on } from "#server/platform/events.ts";
import { createProfile } from "#server/profile/create-profile.ts";
import built from "../build/server/index.js";
import { TestApp } from "./app.ts";
import { hasRouter } from "./features.ts";
import { dumpKv } from "./storage.ts";

test("each hot path makes the storage round trips that the docs promise", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  if (hasRouter("org")) await ann.api.org.create.mutate({ name: "Acme" });
  const program = app.bearer((await ann.api.auth.issueTokens.mutate()).accessToken);

  expect(await app.roundTrips(() => ann.api.auth.session.query())).toEqual({ d1: 1, kv: 0 });
  expect(await app.roundTrips(() => ann.api.auth.whoAmI.query())).toEqual({ d1: 0, kv: 1 });
  expect(await app.roundTrips(() => program.api.auth.whoAmI.query())).toEqual({ d1: 0, kv: 0 });
  expect(await program.api.auth.whoAmI.query()).toEqual({ userId: ann.id });
});

test("login makes two round trips and register four, before listeners of your own", async () => {
  const app = new TestApp({ listeners: [on(IdentityCreatedEvent, createProfile)] });
  expect(await app.roundTrips(() => app.signUp({ email: "ann@example.com" }))).toEqual({
    d1: 4,
    kv: 1,
  });
  expect(await app.roundTrips(() => app.logIn("ann@example.com"))).toEqual({ d1: 2, kv: 1 });
});

test("a private page loads with one round trip", async () => {
  const app = new TestApp({ worker: built });
  const ann = await app.signUp();
  const load = async () =>
    expect(await (await ann.fetch("/auth/verify-email")).text()).toContain(ann.email);
  expect(await app.roundTrips(load)).toEqual({ d1: 1, kv: 0 });
});

test("the session's statement is prepared once", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  await ann.api.auth.session.query();
  app.env.DB.prepare = () => expect.unreachable();
  expect(await ann.isSignedIn()).toBe(true);
});

test("login answers before KV has taken its write", async () => {
  const app = new TestApp();
  const { email } = await app.signUp();
  await app.settle();
  const { promise: answered, resolve } = Promise.withResolvers();
  app.before(/^put$/, () => answered);
  await app.logIn(email);
  expect(Object.keys(await dumpKv())).toHaveLength(1);
  resolve();
  await app.settle();
  expect(Object.keys(await dumpKv())).toHaveLength(2);
});
