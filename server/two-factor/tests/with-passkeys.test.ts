import { expect, test } from "vitest";
import { moveAddress } from "#server/account/tests/changes.ts";
import { Authenticator } from "#server/passkeys/tests/authenticator.ts";
import { ways } from "#server/passkeys/tests/way-in.ts";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { enrol } from "./phone.ts";

test("a passkey meets the requirement only once the password is gone", async () => {
  const ann = await new TestApp({ config: { twoFactor: { required: "everyone" } } }).signUp({
    isVerified: true,
  });
  await ways[0].add(ann);
  expect(await outcome(ann.api.profile.get.query())).toBe("SECOND_FACTOR_SETUP_REQUIRED");
  await ann.api.account.removePassword.mutate();
  expect(await outcome(ann.api.profile.get.query())).toBe("OK");
});

async function startRequired() {
  const app = new TestApp({ config: { twoFactor: { required: "everyone" } } });
  const enter = (client) => outcome(client.api.profile.get.query());
  return { app, ann: await app.signUp({ isVerified: true }), key: new Authenticator(), enter };
}

test("a passkey that is a user's first second factor ends their bearer token, and returns a new one", async () => {
  const { app, ann, key, enter } = await startRequired();
  await query("update identities set password_hash = null");
  const old = app.bearer(ann.token);
  const { session } = await key.addTo(old);
  expect([await enter(old), await enter(app.bearer(session.token))]).toEqual([
    "NOT_SIGNED_IN",
    "OK",
  ]);
});

test("beside a password, a new passkey keeps a bearer token, which passes only once it shows the passkey", async () => {
  const { app, ann, key, enter } = await startRequired();
  const program = app.bearer(ann.token);
  expect(await key.addTo(program)).not.toHaveProperty("session");
  await program.api.account.removePassword.mutate();
  expect(await enter(program)).toBe("SECOND_FACTOR_SETUP_REQUIRED");
  await key.prove(program);
  expect(await enter(program)).toBe("OK");
});

test("a copied cookie ends when its original makes a passkey, before it can pass as having shown one", async () => {
  const { ann, key } = await startRequired();
  const copy = ann.copy();
  expect(await key.addTo(ann)).not.toHaveProperty("session");
  expect([await ann.isSignedIn(), await copy.isSignedIn()]).toEqual([true, false]);
});

test("a passkey from before a move finishes its undo, and a later one does not", async () => {
  const app = new TestApp();
  const [ann, own, intruders] = [
    await app.signUp({ isVerified: true }),
    new Authenticator(),
    new Authenticator(),
  ];
  await own.addTo(ann);
  await enrol(app, ann);
  await moveAddress(app, ann, "thief@example.com");
  await intruders.addTo(ann);
  const token = await app.linkToken(ann.email, "undo");
  const { api } = app.client();
  const undo = async (key) =>
    outcome(
      api.account.undo.mutate({
        token,
        newPassword: PASSWORD,
        assertion: key.answer(await api.passkey.loginOptions.query()).response,
      }),
    );
  expect([await undo(intruders), await undo(own)]).toEqual(["INVALID_PASSKEY", "OK"]);
});

test("with a second factor on, a reset's form can remove only a passkey that is new", async () => {
  const app = new TestApp();
  const [ann, old, recent] = [
    await app.signUp({ isVerified: true }),
    new Authenticator(),
    new Authenticator(),
  ];
  await old.addTo(ann);
  await enrol(app, ann);
  app.advance(8 * DAY);
  await app.sweep();
  await old.prove(ann);
  await recent.addTo(ann);
  const token = await app.resetLink(ann.email);
  await app.client().api.auth.resetPassword.mutate({ token, newPassword: PASSWORD, keep: [] });
  expect([
    await outcome(old.logIn(app.client())),
    await outcome(recent.logIn(app.client())),
  ]).toEqual(["OK", "INVALID_PASSKEY"]);
});
