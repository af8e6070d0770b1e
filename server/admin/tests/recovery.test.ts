import { expect, test } from "vitest";
import { changePassword, moveAddress, undoLast } from "#server/account/tests/changes.ts";
import { DAY, HOUR, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { keyFob, signUpAdmin } from "./boss.ts";

const [WORK, HOME] = ["ann@example.com", "ann@example.org"];

async function start() {
  const app = new TestApp();
  const [boss, ann] = [await signUpAdmin(app), await app.signUp({ email: WORK, isVerified: true })];
  const input = { userId: ann.id, reason: "Ticket 7" };
  return { app, boss, ann, input, admin: boss.api.admin };
}

test("an admin restores the email that an old inbox took away, and the stranger keeps nothing", async () => {
  const { app, ann, admin, input } = await start();
  await moveAddress(app, ann, HOME);
  await undoLast(app, WORK, "Stranger1");
  const stranger = await app.logIn(WORK, "Stranger1");
  await changePassword(stranger, "Stranger1", "Stranger1");
  const link = await app.linkToken(WORK, "undo");
  expect((await admin.getUser.query(input)).earlierEmails).toMatchObject([{ email: HOME }]);

  await admin.restoreEmail.mutate({ ...input, email: HOME });
  for (const email of [WORK, HOME])
    expect((await app.mail(email)).filter((it) => it.text.includes("Ticket 7"))).toHaveLength(1);
  expect([
    await stranger.isSignedIn(),
    await outcome(app.logIn(HOME, "Stranger1")),
    await outcome(stranger.api.account.undo.mutate({ token: link, newPassword: PASSWORD })),
  ]).toEqual([false, "INVALID_CREDENTIALS", "INVALID_TOKEN"]);
  const token = await app.linkToken(HOME, "reset-password");
  await app.client().api.auth.resetPassword.mutate({ token, newPassword: PASSWORD });
  expect((await app.logIn(HOME)).id).toBe(ann.id);
});

test("restoring takes sudo mode, a reason, and an earlier verified email that is free", async () => {
  const { app, boss, ann, admin, input } = await start();
  await moveAddress(app, ann, HOME);
  app.advance(8 * DAY);
  const restore = (more) => outcome(admin.restoreEmail.mutate({ ...input, email: WORK, ...more }));
  expect(await restore({})).toBe("REAUTH_REQUIRED");
  await boss.api.auth.reauthenticate.mutate({ password: PASSWORD });
  await app.signUp({ email: WORK });
  expect([
    await restore({ reason: "" }),
    await restore({ email: "admins-own@example.com" }),
    await restore({ userId: boss.id }),
    await restore({}),
  ]).toEqual(["INVALID_INPUT", "INVALID_INPUT", "FORBIDDEN", "EMAIL_TAKEN"]);
});

test("the email that was banned stays blocked after an undo, until the ban ends", async () => {
  const { app, ann, admin, input } = await start();
  await moveAddress(app, ann, HOME);
  await admin.ban.mutate(input);
  await undoLast(app, WORK);
  expect([await outcome(app.logIn(WORK)), await outcome(app.signUp({ email: HOME }))]).toEqual([
    "ACCOUNT_BANNED",
    "EMAIL_TAKEN",
  ]);
  await admin.unban.mutate(input);
  expect(await outcome(app.signUp({ email: HOME }))).toBe("OK");
});

test("clearing a second factor ends the undo links that an intruder may have copied", async () => {
  const { app, ann, admin, input } = await start();
  await changePassword(ann);
  expect(await outcome(admin.clearSecondFactor.mutate(input))).toBe("FORBIDDEN");
  app.replace(keyFob);
  await admin.clearSecondFactor.mutate(input);
  expect(await outcome(undoLast(app, WORK))).toBe("INVALID_TOKEN");
});

test("a second ban for one reason, and ending no sessions, record nothing", async () => {
  const { admin, input } = await start();
  await admin.ban.mutate(input);
  const before = await count("audit_log");
  await admin.ban.mutate(input);
  expect((await admin.endSessions.mutate(input)).hasChanged).toBe(false);
  expect(await count("audit_log")).toBe(before);
});

test("what an impersonator is refused is recorded, and stays marked when they are erased", async () => {
  const { app, boss, ann, admin, input } = await start();
  await admin.impersonate.mutate(input);
  expect([
    await outcome(boss.api.auth.issueTokens.mutate()),
    await outcome(boss.api.account.export.query()),
  ]).toEqual(["FORBIDDEN", "FORBIDDEN"]);
  const newest = async () =>
    (await ann.api.audit.list.query({ limit: 3 })).items.map((it) => [it.detail, it.actorId]);
  const acts = ["account.export", "auth.issueTokens", "Ticket 7"];
  expect(await newest()).toEqual(acts.map((it) => [it, boss.id]));
  await query("update identities set delete_at = 0 where id = ?", boss.id);
  await app.sweep();
  expect(await newest()).toEqual(acts.map((it) => [it, "erased"]));
});

test.each([0, 2 * HOUR])(
  "logging out %i s into an impersonation ends the admin's own session too",
  async (seconds) => {
    const { app, boss, ann, admin, input } = await start();
    await admin.impersonate.mutate(input);
    app.advance(seconds);
    await outcome(boss.api.auth.logout.mutate());
    expect([await app.bearer(boss.token).isSignedIn(), await ann.isSignedIn()]).toEqual([
      false,
      true,
    ]);
    expect(await ann.api.session.list.query()).toHaveLength(1);
  },
);

test("an impersonation that has ended is in no list, and cannot finish a write", async () => {
  const { app, boss, ann, admin, input } = await start();
  await admin.impersonate.mutate(input);
  expect(await ann.api.session.list.query()).toHaveLength(2);
  app.before(/insert into "profiles"/, () => app.bearer(boss.token).api.auth.logout.mutate());
  expect(await outcome(boss.api.profile.update.mutate({ name: "Late" }))).toBe("NOT_SIGNED_IN");
  expect(await ann.api.session.list.query()).toHaveLength(1);
  expect(await ann.api.session.revokeOthers.mutate()).toEqual({ count: 0 });
});

test("restoring cancels a deletion, and works once a newer account has moved out of the way", async () => {
  const { app, boss, ann, admin, input } = await start();
  await moveAddress(app, ann, HOME);
  await ann.api.account.delete.mutate();
  app.advance(8 * DAY);
  await moveAddress(app, await app.signUp({ email: WORK, isVerified: true }), "spare@example.com");
  await boss.api.auth.reauthenticate.mutate({ password: PASSWORD });
  await admin.restoreEmail.mutate({ ...input, email: WORK });
  expect(await query("select email, delete_at from identities where id = ?", ann.id)).toEqual([
    { email: WORK, delete_at: null },
  ]);
});
