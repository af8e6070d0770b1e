import { expect, test } from "vitest";
import { changePassword } from "#server/account/tests/changes.ts";
import { changeBy } from "#server/auth/actor.ts";
import { protectedProcedure } from "#server/auth/guards.ts";
import { DAY, HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { dumpD1, query } from "#test/storage.ts";
import { SCOPES } from "../scopes.ts";
import { programOf } from "./key.ts";

async function start(options?, input?) {
  const app = new TestApp(options);
  const ann = await app.signUp({ isVerified: true });
  const program = await programOf(app, ann, input);
  return { app, ann, program, read: () => outcome(program.api.profile.get.query()) };
}

test("a key is shown once, stored hashed, and checked in one round trip", async () => {
  const { app, ann, program } = await start();
  await program.api.profile.update.mutate({ name: "By bot" });
  // The other is the profile's own.
  expect(await app.roundTrips(() => program.api.profile.get.query())).toEqual({ d1: 2, kv: 0 });
  expect(app.calls.map((it) => it.text).join()).not.toContain('update "api_keys"');
  expect(await ann.api.apiKey.list.query()).toMatchObject([
    { prefix: program.key.slice(0, 15), lastUsedAt: new Date(app.now).toISOString() },
  ]);
  expect(JSON.stringify([await dumpD1(), await ann.api.account.export.query()])).not.toContain(
    program.key,
  );
});

test("it opens only the procedures that name one of its scopes", async () => {
  const { app, program } = await start({}, { scopes: ["profile:read"] });
  const opened = [];
  for (const [path, { _def }] of Object.entries(app.router._def.procedures)) {
    if (_def.meta?.scope)
      expect(SCOPES, `Add the scope of ${path} to server/api-keys/scopes.ts`).toHaveProperty([
        _def.meta.scope,
      ]);
    const call = (client) => outcome(app.call(client, path));
    const answer = await call(program);
    if (answer !== "FORBIDDEN" && answer !== (await call(app.client()))) opened.push(path);
  }
  expect(opened).toEqual(["profile.get"]);
});

test.each([
  ["a revocation", ({ ann, program }) => ann.api.apiKey.revoke.mutate(program), "NOT_SIGNED_IN"],
  ["a ban", () => query("update identities set is_banned = 1"), "NOT_SIGNED_IN"],
  ["a pending deletion", ({ ann }) => ann.api.account.delete.mutate(), "ACCOUNT_PENDING_DELETION"],
  ["its expiry", ({ app }) => app.advance(DAY), "NOT_SIGNED_IN"],
])("%s stops it at once", async (_, stop, reason) => {
  const world = await start({}, { expiresInDays: 1 });
  expect(await world.read()).toBe("OK");
  await stop(world);
  expect(await world.read()).toBe(reason);
});

test("a revocation wins a race with an app's own procedure", async () => {
  const write = protectedProcedure
    .meta({ scope: "profile:write" })
    .mutation(({ ctx }) => changeBy(ctx.container, ctx).commit());
  const { app, program } = await start({ routers: { write } });
  app.before(/^select json_extract[^;]*"api_keys"."id" = [^;]*$/, () =>
    query("delete from api_keys"),
  );
  expect(await outcome(program.api.write.mutate())).toBe("NOT_SIGNED_IN");
});

test("a reset revokes a key of any age unless it is kept, and its mail quotes no name", async () => {
  const { app, ann, read } = await start();
  app.advance(8 * DAY);
  const { auth } = app.client().api;
  for (const [isKept, after, heading] of [
    [true, "OK", "These stay. Remove any that you do not recognise:"],
    [false, "NOT_SIGNED_IN", "These were removed:"],
  ]) {
    const token = await app.resetLink(ann.email);
    const things = await auth.listKeepable.query({ purpose: "reset-password", token });
    expect(things).toMatchObject([{ action: "api-key.created", isKeptByDefault: false }]);
    const keep = isKept ? [things[0].id] : undefined;
    await auth.resetPassword.mutate({ token, newPassword: "Recovered1", keep });
    expect(await read()).toBe(after);
    const [{ text }] = await app.mail(ann.email);
    expect(text).toContain(`${heading}\n- API key created, `);
    expect(text).not.toContain("Bot");
  }
});

test("an undo revokes the keys made since, and no older one", async () => {
  const { app, ann, read } = await start();
  await changePassword(ann);
  const token = await app.linkToken(ann.email, "undo");
  const later = await programOf(app, ann);
  await app.client().api.account.undo.mutate({ token, newPassword: "Recovered1" });
  expect([await read(), await outcome(later.api.profile.get.query())]).toEqual([
    "OK",
    "NOT_SIGNED_IN",
  ]);
});

test("each key has a rate limit, and a user has a quota of keys", async () => {
  const config = { throttle: { callsPerApiKey: { max: 3 } }, quotas: { apiKeys: 1 } };
  const { app, ann, program, read } = await start({ config });
  expect(await race(5, () => program.api.profile.get.query())).toEqual({ OK: 3, RATE_LIMITED: 2 });
  app.advance(MINUTE);
  expect([await read(), await outcome(programOf(app, ann))]).toEqual(["OK", "LIMIT_REACHED"]);
});

test("making one takes a verified address and a recent sign-in", async () => {
  const { app, ann } = await start();
  expect(await outcome(programOf(app, await app.signUp()))).toBe("EMAIL_NOT_VERIFIED");
  app.advance(HOUR);
  expect(await outcome(programOf(app, ann))).toBe("REAUTH_REQUIRED");
});

test("100,000 scopes get one message, which names the limit", async () => {
  const { api } = await new TestApp().signUp({ isVerified: true });
  const scopes = Array.from({ length: 100_000 }, () => "x");
  const error = await api.apiKey.create.mutate({ name: "Big", scopes }).catch((it) => it);
  expect(error.data.fieldErrors).toEqual({ scopes: ["Give 100 at most."] });
});
