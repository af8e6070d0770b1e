import { and, eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { changePassword } from "#server/account/tests/changes.ts";
import { Change } from "#server/platform/change.ts";
import { throttles } from "#server/platform/schema.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { Accounts } from "../accounts.ts";
import { credentials } from "../credentials.ts";
import { endAccess } from "../recovery/log-out-everywhere.ts";
import { findLosses } from "../recovery/losses.ts";
import { recover } from "../recovery/recover.ts";
import { RECOVERY_RULES } from "../recovery/rules.ts";

const KINDS = [
  "tokens",
  "adminInvitations",
  "invitations",
  "apiKeys",
  "loginMethods",
  "twoFactorLogins",
  "secondFactors",
  "memberships",
];
const PENDING = "The pending change of email to new@example.com";
const LINKS = "Emailed links and codes that are not used yet";
const SESSION = "1 session on another device";

/** An owner's own type of each kind. Any table will do to store it. */
const ownTypes = KINDS.map((kind) => {
  const pick = (userId, matches) => and(eq(throttles.key, `${userId} ${kind}`), matches());
  return credentials.add({
    action: `${kind}.made`,
    kind,
    remove: (userId, matches, { db }) => [db.delete(throttles).where(pick(userId, matches))],
    list: async (userId, matches, { db }) =>
      (await db.select().from(throttles).where(pick(userId, matches))).map(() => ({
        ref: kind,
        label: kind,
        createdAt: new Date(0),
      })),
  });
});

/** Ann has one of everything. `listLeft` asks the app's own tables and procedures what she still has. */
async function start() {
  const app = new TestApp({ extensions: ownTypes });
  const ann = await app.signUp({ isVerified: true });
  const phone = await app.logIn(ann.email);
  for (const kind of KINDS)
    await query("insert into throttles values (?, 1, 0)", `${ann.id} ${kind}`);
  await ann.api.account.changeEmail.mutate({ newEmail: "new@example.com" });
  const move = {
    purpose: "change-email",
    token: await app.linkToken("new@example.com", "change-email"),
  };
  const reset = { purpose: "reset-password", token: await app.resetLink(ann.email) };
  const { auth, account } = app.client().api;
  async function listEnded() {
    const rows = await query("select key from throttles");
    return [
      ...KINDS.filter((kind) => !rows.some((it) => it.key === `${ann.id} ${kind}`)),
      !(await phone.isSignedIn()) && SESSION,
      !(await auth.checkLink.query(move)) && PENDING,
      !(await auth.checkLink.query(reset)) && LINKS,
    ]
      .filter(Boolean)
      .toSorted();
  }
  return { app, ann, auth, account, move, reset, listEnded };
}

test.each([
  "reclaim",
  "passwordChange",
  "ban",
  "clearSecondFactor",
  "restoreEmail",
  "endSessions",
  "secondFactorOn",
  "secondFactorOff",
  "deletion",
])("what %s announces is what it ends", async (act) => {
  const { app, ann, listEnded } = await start();
  const container = app.container();
  const [{ id: sessionId }] = (await ann.api.session.list.query()).filter((it) => it.isCurrent);
  const user = { userId: ann.id, sessionId };
  const { labels } = await findLosses(container, user, act);
  const change = new Change(container);
  if (act in RECOVERY_RULES)
    recover(container, change, act, await container.get(Accounts).require(ann.id));
  else endAccess(container, change, act, ann.id);
  await change.commit();
  expect(labels.toSorted()).toEqual(await listEnded());
  expect((await findLosses(container, user, act)).labels).toEqual([]);
});

test("a change of email announces what it ends, and not itself", async () => {
  const { ann, move, listEnded } = await start();
  expect((await ann.api.account.listLosses.query()).emailChange).toEqual([LINKS]);
  await ann.api.account.confirmEmailChange.mutate(move);
  expect(await listEnded()).toEqual([LINKS, PENDING]);
});

test.each(["reset", "undo"])("what a %s ends without asking is on its page", async (act) => {
  const { app, ann, auth, account, reset, listEnded } = await start();
  if (act === "undo") {
    await changePassword(ann);
    for (const kind of KINDS)
      await query("insert or ignore into throttles values (?, 1, 0)", `${ann.id} ${kind}`);
    await ann.api.account.changeEmail.mutate({ newEmail: "new@example.com" });
  }
  const link =
    act === "undo" ? { purpose: act, token: await app.linkToken(ann.email, act) } : reset;
  const announced =
    act === "undo"
      ? (await account.undoPreview.query(link)).removes
      : await auth.listResetLosses.query(link);
  const keep = (await auth.listKeepable.query(link)).map((it) => it.id);
  await (act === "undo" ? account.undo : auth.resetPassword).mutate({
    ...link,
    newPassword: "NewSecret2",
    keep,
  });
  expect([...announced, SESSION, LINKS].toSorted()).toEqual(await listEnded());
});

test("an email lists what ended, without what a user typed, and has no list if nothing did", async () => {
  const { app, ann } = await start();
  await changePassword(ann);
  const [{ text }] = await app.mail(ann.email);
  expect(text).toContain("\n- A pending change of email");
  expect(text).not.toContain("new@example.com");
  await changePassword(ann);
  expect((await app.mail(ann.email))[0].text).not.toContain("removed");
});

test("only someone who will get an undo link is told to use it, and nobody moves to their own email", async () => {
  const app = new TestApp();
  for (const isVerified of [true, false]) {
    const { api, email } = await app.signUp({ isVerified });
    expect(await outcome(api.account.changeEmail.mutate({ newEmail: email }))).toBe(
      "INVALID_INPUT",
    );
    await api.account.changeEmail.mutate({ newEmail: `new-${email}` });
    expect((await app.mail(email))[0].text.includes("use the link in the email")).toBe(isVerified);
  }
});
