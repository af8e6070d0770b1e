import { expect, test } from "vitest";
import { HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { accessRules, procedures } from "#test/procedures.ts";
import { addTestSpanish } from "#test/spanish.ts";
import { query } from "#test/storage.ts";
import { signUpAdmin } from "./boss.ts";

addTestSpanish();

async function start() {
  const app = new TestApp();
  const [boss, ann] = [await signUpAdmin(app), await app.signUp({ isVerified: true })];
  const own = app.bearer(boss.token);
  const { session } = await boss.api.admin.impersonate.mutate({ userId: ann.id, reason: "Ticket" });
  return { app, boss, own, ann, program: app.bearer(session.token) };
}

test("each act shows in the user's activity with the admin's id, and the browser finds its way back", async () => {
  const { boss, ann, program } = await start();
  await boss.api.profile.update.mutate({ name: "Fixed" });
  expect((await boss.api.auth.session.query()).session).toMatchObject({
    userId: ann.id,
    impersonatorId: boss.id,
  });
  await boss.api.admin.stopImpersonating.mutate();
  expect([(await boss.api.auth.session.query()).user.id, await program.isSignedIn()]).toEqual([
    boss.id,
    false,
  ]);
  expect((await ann.api.audit.list.query({ limit: 3 })).items).toMatchObject([
    { action: "admin.stopped-impersonating", actorId: boss.id },
    { detail: "profile.update", actorId: boss.id, ipAddress: null },
    { detail: "Ticket", actorId: boss.id },
  ]);
});

test.each([
  ["an hour", ({ app }) => app.advance(HOUR)],
  ["the admin's logout", ({ own }) => own.api.auth.logout.mutate()],
  ["the admin's loss of rights", () => query("delete from admins")],
  [
    "the admin's ban",
    ({ boss }) => query("update identities set is_banned = 1 where id = ?", boss.id),
  ],
  ["the user becoming an admin", ({ ann }) => query("insert into admins values (?)", ann.id)],
])("%s ends it, for cached reads too", async (_, end) => {
  const world = await start();
  const read = () => outcome(world.program.api.profile.get.query());
  world.app.advance(MINUTE);
  expect([await world.program.isSignedIn(), await read()]).toEqual([true, "OK"]);
  await world.app.settle();
  await end(world);
  expect(await read()).toBe("NOT_SIGNED_IN");
});

test("its token does not lead to the admin's session, and logging out forgets that too", async () => {
  const { boss, program } = await start();
  await program.api.admin.stopImpersonating.mutate();
  await outcome(boss.api.auth.logout.mutate());
  await boss.api.admin.stopImpersonating.mutate();
  expect([program.cookies.size, await boss.isSignedIn()]).toEqual([0, false]);
});

test("it can issue no credential, change no way in or address, and neither export nor delete", async () => {
  const { program } = await start();
  const mustBeRefused =
    /^(account\.(?!undo|confirm|pending|listLosses)|session\.re|apiKey\.(create|revoke)|twoFactor\.(?!status|verify)|passkey\.(add|re)|oauth\.(startLink|unlink)|auth\.(issueTokens|reauth)|org\.create|invitation\.accept|admin\.(?!stop))/;
  for (const path of Object.keys(procedures).filter((it) => mustBeRefused.test(it))) {
    const { input } = accessRules[path];
    const procedure = path.split(".").reduce((it, key) => it[key], program.api);
    const call = procedure[procedures[path] === "query" ? "query" : "mutate"];
    expect([path, await outcome(call(typeof input === "function" ? input({}) : input))]).toEqual([
      path,
      "FORBIDDEN",
    ]);
  }
});

test("it takes a recent sign-in, and never targets an admin or a banned user", async () => {
  const { app, own, boss, ann } = await start();
  const impersonate = (userId) =>
    outcome(own.api.admin.impersonate.mutate({ userId, reason: "Ticket" }));
  expect([await impersonate(boss.id), await impersonate((await signUpAdmin(app)).id)]).toEqual([
    "FORBIDDEN",
    "FORBIDDEN",
  ]);
  await own.api.admin.ban.mutate({ userId: ann.id, reason: "Spam" });
  expect(await impersonate(ann.id)).toBe("ACCOUNT_BANNED");
  app.advance(11 * MINUTE);
  expect(await impersonate((await app.signUp()).id)).toBe("REAUTH_REQUIRED");
});

test("the admin is answered in their own language, not the one that the user saved", async () => {
  const app = new TestApp({ config: { i18n: { locales: ["en", "es"] } } });
  const [boss, ana] = [await signUpAdmin(app), await app.signUp()];
  await ana.api.account.setLanguage.mutate({ locale: "es" });
  await boss.api.admin.impersonate.mutate({ userId: ana.id, reason: "Ticket" });
  // As a page does, which asks for the session first.
  const batch = await boss.fetch("/api/trpc/auth.session,account.export?batch=1");
  expect(await batch.text()).toContain("Only the user");
  await expect(boss.api.account.setLanguage.mutate({ locale: "en" })).rejects.toThrow(
    "Only the user",
  );
});
