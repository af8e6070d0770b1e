import { expect, test } from "vitest";
import { NO_INBOX_LOGINS, MINUTE, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { Authenticator } from "./authenticator.ts";

async function start() {
  const app = new TestApp({ config: NO_INBOX_LOGINS });
  const [ann, key] = [await app.signUp({ isVerified: true }), new Authenticator()];
  const { id: passkeyId } = await key.addTo(ann, "Laptop");
  return { app, ann, key, passkeyId };
}

test("a passkey is added, used, renamed and removed, by its owner only", async () => {
  const { app, ann, key, passkeyId } = await start();
  expect((await key.logIn(app.client())).user.id).toBe(ann.id);
  const bob = await app.signUp({ isVerified: true });
  expect(await outcome(bob.api.passkey.remove.mutate({ passkeyId }))).toBe("NOT_FOUND");
  expect(await outcome(key.addTo(bob))).toBe("INVALID_PASSKEY");
  await ann.api.passkey.rename.mutate({ passkeyId, name: "Phone" });
  expect(await ann.api.passkey.list.query()).toMatchObject([
    { name: "Phone", lastUsedAt: expect.any(String) },
  ]);
  await ann.api.passkey.remove.mutate({ passkeyId });
  expect(await outcome(key.logIn(app.client()))).toBe("INVALID_PASSKEY");
  expect((await app.mail(ann.email)).map((it) => it.text).join()).toMatch(
    /was removed[^]*A passkey was added/,
  );
});

test("a challenge works once, for ten minutes, and only for what it was issued", async () => {
  const { app, ann, key } = await start();
  const { passkey } = app.client().api;
  const [first, second] = [
    key.answer(await passkey.loginOptions.query()),
    key.answer(await passkey.loginOptions.query()),
  ];
  expect(await race(5, () => passkey.login.mutate(first))).toEqual({ OK: 1, INVALID_PASSKEY: 4 });
  expect(
    await outcome(
      passkey.login.mutate(key.answer(await ann.api.passkey.registrationOptions.query())),
    ),
  ).toBe("INVALID_PASSKEY");
  app.advance(10 * MINUTE);
  expect(await outcome(passkey.login.mutate(second))).toBe("INVALID_PASSKEY");
});

test.each([{ verifiesUser: false }, { origin: "https://other.test" }, { counter: 1 }])(
  "an authenticator with %j is refused",
  async (fault) => {
    const { app, key } = await start();
    await Object.assign(key, { counter: 2 }).logIn(app.client());
    expect(await outcome(Object.assign(key, { counter: 3 }, fault).logIn(app.client()))).toBe(
      "INVALID_PASSKEY",
    );
  },
);

test("the last way in stays, and an unverified address gets no new one", async () => {
  const { app, ann, passkeyId } = await start();
  await ann.api.account.removePassword.mutate();
  expect(await outcome(ann.api.passkey.remove.mutate({ passkeyId }))).toBe("LAST_WAY_IN");
  expect(await outcome(new Authenticator().addTo(await app.signUp()))).toBe("EMAIL_NOT_VERIFIED");
});
