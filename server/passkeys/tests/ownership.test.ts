import { expect, test } from "vitest";
import { changePassword, resetPassword, undoLast } from "#server/account/tests/changes.ts";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { Authenticator } from "./authenticator.ts";

async function start(options?) {
  const app = new TestApp(options);
  const [ann, key] = [await app.signUp({ isVerified: true }), new Authenticator()];
  await key.addTo(ann, "Buy pills at pills.test");
  return { app, ann, key };
}

test("undo removes the passkeys added since, and keeps an older one", async () => {
  const { app, ann, key } = await start();
  const [intruder, theirs] = [await app.logIn(ann.email), new Authenticator()];
  await changePassword(intruder);
  const token = await app.linkToken(ann.email, "undo");
  await theirs.addTo(intruder);
  await app.client().api.account.undo.mutate({ token, newPassword: "Recovered1" });
  expect(await outcome(theirs.logIn(app.client()))).toBe("INVALID_PASSKEY");
  expect(await outcome(key.logIn(app.client()))).toBe("OK");
});

test("the link that a reset sends reaches as far back as those it replaces", async () => {
  const { app, ann, key } = await start();
  await resetPassword(app, ann.email);
  await undoLast(app, ann.email);
  expect(await outcome(key.logIn(app.client()))).toBe("INVALID_PASSKEY");
});

test("the user's own passkey, and no other, confirms who they are", async () => {
  const { app, ann, key } = await start();
  const other = new Authenticator();
  await other.addTo(await app.signUp({ isVerified: true }));
  app.advance(11 * MINUTE);
  expect(await outcome(other.prove(ann))).toBe("INVALID_PASSKEY");
  expect(await outcome(ann.api.account.export.query())).toBe("REAUTH_REQUIRED");
  await key.prove(ann);
  expect(await outcome(ann.api.account.export.query())).toBe("OK");
});

test("passkeys are bounded in size and number, and no mail quotes a name", async () => {
  const { app, ann } = await start({ config: { quotas: { passkeys: 2 } } });
  const padded = Object.assign(new Authenticator(), { padding: 40_000 });
  expect((await refusal(padded.addTo(ann))).message).toBe("The limit is 4096 bytes for a passkey.");
  await new Authenticator().addTo(ann);
  expect(await refusal(new Authenticator().addTo(ann))).toMatchObject({
    reason: "LIMIT_REACHED",
    message: "The limit is 2 passkeys.",
  });
  expect(JSON.stringify(await app.mail(ann.email))).not.toContain("pills");
});

test("a reset keeps the passkeys that its form names, and ends one that was added after it loaded", async () => {
  const { app, ann, key } = await start();
  const { auth } = app.client().api;
  const [token, late] = [await app.resetLink(ann.email), new Authenticator()];
  const things = await auth.listKeepable.query({ purpose: "reset-password", token });
  expect(things).toMatchObject([{ action: "passkey.added", isKeptByDefault: false }]);
  await late.addTo(ann);
  await auth.resetPassword.mutate({ token, newPassword: "Recovered1", keep: [things[0].id] });
  expect([await outcome(key.logIn(app.client())), await outcome(late.logIn(app.client()))]).toEqual(
    ["OK", "INVALID_PASSKEY"],
  );
});

test("a passkey can be removed when the security emails are used up", async () => {
  const { ann } = await start({ config: { quotas: { noticesPerHour: 1 } } });
  expect(await outcome(changePassword(ann))).toBe("LIMIT_REACHED");
  const [{ id }] = await ann.api.passkey.list.query();
  expect(await outcome(ann.api.passkey.remove.mutate({ passkeyId: id }))).toBe("OK");
});
