import { and, eq } from "drizzle-orm";
import { expect, test } from "vitest";
import {
  changePassword,
  moveAddress,
  resetPassword,
  undoLast,
} from "#server/account/tests/changes.ts";
import { Change } from "#server/platform/change.ts";
import { throttles } from "#server/platform/schema.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race } from "#test/client.ts";
import { addTestSpanish } from "#test/spanish.ts";
import { query } from "#test/storage.ts";
import { Accounts } from "../accounts.ts";
import { credentials } from "../credentials.ts";
import { recover } from "../recovery/recover.ts";
import { RECOVERY_RULES } from "../recovery/rules.ts";

addTestSpanish();

const HOME = "ann@example.com";

async function start(options?) {
  const app = new TestApp(options);
  const ann = await app.signUp({ email: HOME, isVerified: true });
  const undo = (token) => app.client().api.account.undo.mutate({ token, newPassword: PASSWORD });
  return { app, ann, undo };
}

test.each(Object.keys(RECOVERY_RULES))(
  "%s ends a new feature's tokens, with no code of its own",
  async (cause) => {
    const grants = credentials.add({
      action: "grant.made",
      kind: "tokens",
      remove: (userId, matches, { db }) => [
        db.delete(throttles).where(and(eq(throttles.key, userId), matches())),
      ],
    });
    const { app, ann } = await start({ extensions: [grants] });
    await query("insert into throttles values (?, 1, 0)", ann.id);
    const container = app.container();
    const change = new Change(container);
    recover(container, change, cause, await container.get(Accounts).require(ann.id));
    await change.commit();
    expect(await query("select * from throttles where key = ?", ann.id)).toEqual([]);
    expect(await ann.isSignedIn()).toBe(false);
  },
);

test("an undo ends the earlier links to its email, and one new link stands for them", async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  const copied = await app.linkToken(HOME, "undo");
  await changePassword(ann);
  await undoLast(app, HOME);
  expect(await outcome(undo(copied))).toBe("INVALID_TOKEN");
  await undoLast(app, HOME);
  expect((await app.mail(HOME))[0].text).not.toContain("/undo/");
});

test("an undo or a reset refills the quota of security emails, three times an hour", async () => {
  const { app, ann } = await start({ config: { quotas: { noticesPerHour: 1 } } });
  await changePassword(ann);
  const outcomes = [];
  for (const recover of [undoLast, resetPassword, undoLast, undoLast]) {
    await recover(app, HOME);
    outcomes.push(await outcome(changePassword(await app.logIn(HOME))));
  }
  expect(outcomes).toEqual(["OK", "OK", "OK", "LIMIT_REACHED"]);
});

test("logging out other devices records nothing when there are none", async () => {
  const { app, ann } = await start();
  await app.logIn(HOME);
  const program = app.bearer(ann.token);
  expect(await program.api.session.revokeOthers.mutate()).toEqual({ count: 1 });
  await race(5, () => program.api.session.revokeOthers.mutate());
  expect(
    await query("select 1 from audit_log where action = 'session.revoked-others'"),
  ).toHaveLength(1);
});

const bilingual = { config: { i18n: { locales: ["en", "es"] } } };

test("a warning is also in the language that an intruder left, and an undo brings that back", async () => {
  const { app, ann } = await start(bilingual);
  for (const locale of ["es", "en", "es"]) await ann.api.account.setLanguage.mutate({ locale });
  await moveAddress(app, ann, "thief@example.com");
  const [warning] = await app.mail(HOME);
  expect(warning.subject).toMatch(/^Tu .* · Your email address was changed$/);
  expect(warning.text).toMatch(
    /Your account now uses another email address[^]*This was not me:\nhttp/,
  );
  await undoLast(app, HOME);
  expect((await (await app.logIn(HOME)).api.auth.session.query()).user.locale).toBe("en");
  expect((await app.mail(HOME))[0].subject).toBe("The changes to your account were undone");
});

test("a week after a change of language, a warning is in the new one alone", async () => {
  const { app, ann } = await start(bilingual);
  await ann.api.account.setLanguage.mutate({ locale: "es" });
  app.advance(8 * DAY);
  await app.sweep();
  await changePassword(await app.logIn(HOME));
  expect((await app.mail(HOME))[0].text).not.toContain("This was not me");
});

test("with no saved language, a warning is in the app's default and not the intruder's", async () => {
  const { app, ann } = await start(bilingual);
  await query("update identities set locale = null");
  ann.headers["Accept-Language"] = "es";
  await changePassword(ann);
  expect((await app.mail(HOME))[0].subject).toBe("Your password was changed");
});

test("reclaiming an account drops the language that the stranger chose", async () => {
  const app = new TestApp(bilingual);
  const stranger = await app.signUp();
  await stranger.api.account.setLanguage.mutate({ locale: "es" });
  const { api } = app.client();
  await api.auth.reclaim.mutate({ token: await app.linkToken(stranger.email, "verify-email") });
  expect((await api.auth.session.query()).user.locale).toBe("en");
});

test("someone who must verify can correct their email, export and delete", async () => {
  const app = new TestApp({ config: { auth: { requireVerifiedEmail: true } } });
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  await ann.api.account.export.query();
  await moveAddress(app, ann, HOME);
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
  expect(await outcome(bob.api.account.delete.mutate())).toBe("OK");
});

test("cancelling a deletion is mailed, once", async () => {
  const { app, ann } = await start();
  await ann.api.account.delete.mutate();
  const { api } = await app.logIn(HOME);
  await race(3, () => api.account.cancelDeletion.mutate());
  expect((await app.mail(HOME)).filter((it) => it.subject.includes("will not be"))).toHaveLength(1);
});
