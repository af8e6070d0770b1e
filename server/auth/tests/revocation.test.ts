// A query starts on the word of KV or a JWT. Nothing of it may leave until D1 has confirmed the session.
import { expect, test } from "vitest";
import { z } from "zod";
import { forbidden } from "#server/platform/errors.ts";
import { TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { protectedProcedure } from "../guards.ts";
import { identities } from "../schema.ts";

const isTheCheck = (call) => call.text.includes('from "sessions"');

/** A user by cookie, token and JWT, whose session KV has. */
async function start(routers, options?) {
  const app = new TestApp({ routers, ...options });
  const ann = await app.signUp({ isVerified: true });
  const { accessToken } = await ann.api.auth.issueTokens.mutate();
  await app.settle();
  return { app, ann, clients: [ann, app.bearer(ann.token), app.bearer(accessToken)] };
}

/** Holds D1's check of the session until `release` is called. */
function holdCheck(app) {
  const { promise, resolve: release } = Promise.withResolvers();
  app.intercept = (call) => (isTheCheck(call) ? promise.then(call.run) : call.run());
  return release;
}

test.each([{}, { auth: { requireVerifiedEmail: true } }])(
  "with %j, a query reads beside the check, and answers after it",
  async (config) => {
    let reads = 0;
    const count = protectedProcedure.query(async ({ ctx }) => {
      await ctx.container.db.$count(identities);
      return (reads += 1);
    });
    const { app, clients } = await start({ count }, { config });
    for (const [at, client] of clients.entries()) {
      const release = holdCheck(app);
      const answer = app.call(client, "count");
      await expect.poll(() => reads).toBe(at + 1);
      expect(await Promise.race([answer, scheduler.wait(20)])).toBeUndefined();
      release();
      expect(await answer).toBe(at + 1);
    }
  },
);

test("every query of a batch starts beside one check", async () => {
  let started = 0;
  const { app, ann } = await start({ one: protectedProcedure.query(() => (started += 1)) });
  const release = holdCheck(app);
  app.calls = [];
  const answer = ann.fetch("/api/trpc/auth.session,one,one?batch=1");
  await expect.poll(() => started).toBe(2);
  release();
  expect((await answer).status).toBe(200);
  expect(app.calls.map((it) => it.binding)).toEqual(["d1", "kv"]);
});

test("a mutation, a stream and a subscription start only after the check", async () => {
  const started = [];
  const { app, clients } = await start({
    mutation: protectedProcedure.mutation(() => started.push("mutation")),
    subscription: protectedProcedure.subscription(() => started.push("subscription")),
    stream: protectedProcedure.query(async function* () {
      yield started.push("stream");
    }),
  });
  await query("delete from sessions");
  for (const client of clients) {
    for (const path of ["mutation", "subscription"])
      expect(await outcome(app.call(client, path))).toBe("NOT_SIGNED_IN");
    const headers = { "trpc-accept": "application/jsonl" };
    const response = await client.fetch("/api/trpc/stream?batch=1", { headers });
    expect(await response.text()).toContain("NOT_SIGNED_IN");
  }
  expect(started).toEqual([]);
});

test("no error, cookie or header of a query leaves for a revoked session", async () => {
  const { app, clients } = await start({
    tell: protectedProcedure.input(z.object({ fails: z.boolean() })).query(({ ctx, input }) => {
      ctx.responseHeaders.set("X-Private", "secret");
      ctx.cookies.set("private", "secret", 60);
      if (input.fails) throw forbidden("secret");
    }),
  });
  const sent = ({ response }) => JSON.stringify([...response.headers]).match(/secret/g) ?? [];
  for (const client of clients) {
    expect(await outcome(app.call(client, "tell", { fails: true }))).toBe("FORBIDDEN");
    expect(sent(client)).toHaveLength(2);
  }
  await query("delete from sessions");
  for (const client of clients)
    for (const fails of [true, false, "invalid"]) {
      expect(await outcome(app.call(client, "tell", { fails }))).toBe("NOT_SIGNED_IN");
      expect(sent(client)).toEqual([]);
    }
});

test("a revoked session gets its 401 without waiting for the query, whose time could tell something", async () => {
  const { app, clients } = await start({
    endless: protectedProcedure.query(() => new Promise(() => {})),
  });
  await query("delete from sessions");
  for (const client of clients)
    expect(await outcome(app.call(client, "endless"))).toBe("NOT_SIGNED_IN");
});

test("a query gives nothing while D1 cannot confirm the session", async () => {
  const { app, clients } = await start({ secret: protectedProcedure.query(() => "secret") });
  app.takeDown("d1");
  for (const client of clients)
    expect(await refusal(app.call(client, "secret"))).toMatchObject({ reason: "UNAVAILABLE" });
});

test("a query does not wait for a slow KV", async () => {
  const { app, ann } = await start({});
  const { promise, resolve } = Promise.withResolvers();
  app.before(/^get$/, () => promise);
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
  resolve();
});

test("a query that is marked mayBeStale makes no D1 call, but a mutation ignores the flag", async () => {
  const stale = protectedProcedure.meta({ mayBeStale: true });
  const routers = { read: stale.query(() => "OK"), write: stale.mutation(() => "OK") };
  const { app, clients } = await start(routers);
  await query("delete from sessions");
  for (const client of clients) {
    expect((await app.roundTrips(() => app.call(client, "read"))).d1).toBe(0);
    expect(await outcome(app.call(client, "write"))).toBe("NOT_SIGNED_IN");
  }
});

test("mayBeStale does not skip a required step", async () => {
  const app = new TestApp({ config: { auth: { requireVerifiedEmail: true } } });
  const ann = await app.signUp();
  await app.settle();
  expect(await outcome(ann.api.auth.whoAmI.query())).toBe("EMAIL_NOT_VERIFIED");
});
