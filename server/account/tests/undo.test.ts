import { expect, test } from "vitest";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { changePassword, moveAddress, resetPassword, undoLast } from "./changes.ts";

const [HOME, AWAY] = ["ann@example.com", "thief@example.com"];
const newPassword = "Recovered1";

async function start(options?) {
  const app = new TestApp(options);
  const ann = await app.signUp({ email: HOME, isVerified: true });
  const undo = (token) => app.client().api.account.undo.mutate({ token, newPassword });
  return { app, ann, undo };
}

test("undo takes back the change and all later ones, and signs nobody in", async () => {
  const { app, ann, undo } = await start();
  await moveAddress(app, ann, AWAY);
  const token = await app.linkToken(HOME, "undo");
  await changePassword(ann, "Intruder1");
  const later = await app.linkToken(AWAY, "undo");
  await ann.api.account.delete.mutate();
  const intruder = await app.logIn(AWAY, "Intruder1");

  const owner = app.client();
  await owner.api.account.undo.mutate({ token, newPassword });
  expect(token).toMatch(/^[0-9a-f]{64}$/);
  expect([await owner.isSignedIn(), await intruder.isSignedIn()]).toEqual([false, false]);
  expect((await (await app.logIn(HOME, newPassword)).api.auth.session.query()).user).toMatchObject({
    id: ann.id,
    deleteAt: null,
  });
  expect([await outcome(undo(later)), await outcome(undo(token))]).toEqual([
    "INVALID_TOKEN",
    "INVALID_TOKEN",
  ]);
});

test("neither a later undo nor a reset at the new address kills the earlier link", async () => {
  const { app, ann } = await start();
  await moveAddress(app, ann, AWAY);
  await changePassword(ann);
  await undoLast(app, AWAY);
  await resetPassword(app, AWAY);
  await undoLast(app, HOME, newPassword);
  expect((await app.logIn(HOME, newPassword)).id).toBe(ann.id);
});

test("nobody can take the old address while its link lives", async () => {
  const { app, ann, undo } = await start();
  await moveAddress(app, ann, AWAY);
  const bob = await app.signUp();
  expect(await outcome(app.signUp({ email: HOME }))).toBe("EMAIL_TAKEN");
  expect(await outcome(moveAddress(app, bob, HOME))).toBe("EMAIL_TAKEN");
  app.advance(7 * DAY);
  expect(await outcome(undo(await app.linkToken(HOME, "undo")))).toBe("INVALID_TOKEN");
  expect(await outcome(app.signUp({ email: HOME }))).toBe("OK");
});

test("a reset replaces the links that an inbox's reader may have seen", async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  const seen = await app.linkToken(HOME, "undo");
  await resetPassword(app, HOME);
  expect(await outcome(undo(seen))).toBe("INVALID_TOKEN");
  expect(await outcome(undoLast(app, HOME))).toBe("OK");
});

test("a link works once, and a weak password does not spend it", async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  expect(await outcome(undoLast(app, HOME, "weak"))).toBe("INVALID_INPUT");
  const token = await app.linkToken(HOME, "undo");
  expect(await race(4, () => undo(token))).toEqual({ OK: 1, INVALID_TOKEN: 3 });
});

test("an undo is never refused for the quota of notices", async () => {
  const { app, ann } = await start({ config: { quotas: { noticesPerHour: 1 } } });
  await changePassword(ann);
  expect(await outcome(changePassword(ann))).toBe("LIMIT_REACHED");
  expect(await outcome(undoLast(app, HOME))).toBe("OK");
});

test("an address that was never verified gets no undo link", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ email: "typo@example.com" });
  await changePassword(ann);
  await moveAddress(app, ann, HOME);
  expect(JSON.stringify(await app.mail("typo@example.com"))).not.toContain("/undo/");
  expect(await outcome(app.signUp({ email: "typo@example.com" }))).toBe("OK");
});

test("auth.undoDays: 0 sends the notice without a link, and holds no address", async () => {
  const { app, ann } = await start({ config: { auth: { undoDays: 0 } } });
  await moveAddress(app, ann, AWAY);
  const [notice] = await app.mail(HOME);
  expect(notice.subject).toBe("Your email address was changed");
  expect(notice.text).not.toMatch(/undo|thief/);
  expect(await outcome(app.signUp({ email: HOME }))).toBe("OK");
});

test("a pending change of address is shown, and cancelling kills its link", async () => {
  const { app, ann } = await start();
  const { account } = ann.api;
  await account.changeEmail.mutate({ newEmail: AWAY });
  expect(await account.pendingEmailChange.query()).toMatchObject({ email: AWAY });
  await account.cancelEmailChange.mutate();
  expect(await account.pendingEmailChange.query()).toBeNull();
  const token = await app.linkToken(AWAY, "change-email");
  expect(await outcome(account.confirmEmailChange.mutate({ token }))).toBe("INVALID_TOKEN");
});

test("an owner who moves the email back by hand leaves the intruder no undo link", async () => {
  const { app, ann, undo } = await start();
  await moveAddress(app, ann, AWAY);
  await changePassword(ann);
  await moveAddress(app, ann, HOME);
  const tokens = (await app.mail(AWAY)).flatMap((it) => /undo\/(\w+)/.exec(it.text)?.[1] ?? []);
  expect(await Promise.all(tokens.map((it) => outcome(undo(it))))).toEqual(["INVALID_TOKEN"]);
});

test('"This was me" ends every link in the old inbox, and the mover is told of it', async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  const earlier = await app.linkToken(HOME, "undo");
  await moveAddress(app, ann, AWAY);
  expect((await app.mail(AWAY))[0].text).toMatch(/For 7 days, whoever reads[^]*This was me/);
  const token = await app.linkToken(HOME, "undo");
  const end = () => app.client().api.account.confirmItWasMe.mutate({ token });
  expect(await race(2, end)).toEqual({ OK: 1, INVALID_TOKEN: 1 });
  for (const link of [token, earlier]) expect(await outcome(undo(link))).toBe("INVALID_TOKEN");
  expect((await ann.api.auth.session.query()).user.email).toBe(AWAY);
  expect(await outcome(app.signUp({ email: HOME }))).toBe("OK");
});

test("an intruder cannot end the owner's link with a copy of an older one, nor with one of their own", async () => {
  const { app, ann: intruder } = await start();
  await changePassword(intruder);
  const copied = await app.linkToken(HOME, "undo");
  await moveAddress(app, intruder, AWAY);
  await changePassword(intruder);
  for (const token of [copied, await app.linkToken(AWAY, "undo")])
    await intruder.api.account.confirmItWasMe.mutate({ token });
  await undoLast(app, HOME, newPassword);
  expect(await outcome(app.logIn(HOME, newPassword))).toBe("OK");
});

test('"This was me" at the account\'s own email ends that link', async () => {
  const { app, ann, undo } = await start();
  await changePassword(ann);
  const token = await app.linkToken(HOME, "undo");
  await app.client().api.account.confirmItWasMe.mutate({ token });
  expect([await outcome(undo(token)), await ann.isSignedIn()]).toEqual(["INVALID_TOKEN", true]);
});
