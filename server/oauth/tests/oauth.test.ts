import { describe, expect, test } from "vitest";
import { NO_INBOX_LOGINS, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { connect, signInWith, vars, visitProvider } from "./browser.ts";

const email = "olive@example.com";

describe.each(["oidc", "github"])("%s", (provider) => {
  test("makes a verified account with no password, keyed by the subject", async () => {
    const app = new TestApp({ vars });
    const olive = app.client();
    const { user } = await signInWith(olive, provider, {
      subject: "1",
      email: "Olive@Example.com",
    });
    expect(user).toMatchObject({ email, emailVerified: expect.any(String) });
    expect(
      (await signInWith(app.client(), provider, { subject: "1", email: "moved@example.com" })).user
        .id,
    ).toBe(user.id);
    expect(await outcome(app.logIn(email))).toBe("INVALID_CREDENTIALS");
    await olive.api.account.addPassword.mutate({ newPassword: PASSWORD });
    expect(await outcome(app.logIn(email))).toBe("OK");
  });

  test("an unverified address and a denied consent let nobody in", async () => {
    const app = new TestApp({ vars });
    const owner = await app.signUp({ email });
    expect(await outcome(signInWith(app.client(), provider, { email, unverified: "yes" }))).toBe(
      "PROVIDER_EMAIL_UNVERIFIED",
    );
    expect(await outcome(signInWith(app.client(), provider, { email, deny: "yes" }))).toBe(
      "CONSENT_DENIED",
    );
    expect([await count("sessions"), await owner.isSignedIn()]).toEqual([1, true]);
  });

  test("never joins a verified account until its owner connects it", async () => {
    const app = new TestApp({ vars });
    const [owner, other] = [
      await app.signUp({ email, isVerified: true }),
      await app.signUp({ isVerified: true }),
    ];
    expect(await outcome(signInWith(app.client(), provider, { email }))).toBe("ACCOUNT_NOT_LINKED");
    await connect(owner, provider, { email });
    expect((await signInWith(app.client(), provider, { email })).user.id).toBe(owner.id);
    expect(await outcome(connect(other, provider, { email }))).toBe("ALREADY_LINKED");
    await owner.api.oauth.unlink.mutate({ provider });
    expect(await outcome(signInWith(app.client(), provider, { email }))).toBe("ACCOUNT_NOT_LINKED");
    expect((await app.mail(email)).map((it) => it.text).join()).toMatch(
      /was disconnected[^]*was connected/,
    );
  });

  test("an answer is good only in the browser that began the trip, for ten minutes", async () => {
    const app = new TestApp({ vars });
    const [olive, victim] = [app.client(), app.client()];
    const theQuery = await visitProvider((await olive.api.oauth.start.mutate({ provider })).url, {
      email,
    });
    const complete = (client, answer = theQuery) =>
      outcome(client.api.oauth.complete.mutate({ provider, query: answer }));
    expect(await complete(victim)).toBe("INVALID_TOKEN");
    const state = new URL((await victim.api.oauth.start.mutate({ provider })).url).searchParams.get(
      "state",
    );
    expect(await complete(victim)).toBe("INVALID_TOKEN");
    // A stolen code with one's own state fails on PKCE.
    expect(await complete(victim, theQuery.replace(/state=\w+/, `state=${state}`))).toBe(
      "PROVIDER_FAILED",
    );
    app.advance(10 * MINUTE);
    expect(await complete(olive)).toBe("INVALID_TOKEN");
  });
});

test("an ID token with another nonce is refused", async () => {
  const { api } = new TestApp({ vars }).client();
  const { url } = await api.oauth.start.mutate({ provider: "oidc" });
  const theQuery = await visitProvider(url.replace(/nonce=\w+/, "nonce=other"), { email });
  expect(await outcome(api.oauth.complete.mutate({ provider: "oidc", query: theQuery }))).toBe(
    "PROVIDER_FAILED",
  );
});

test("the same subject at another provider is another person", async () => {
  const app = new TestApp({ vars });
  await signInWith(app.client(), "github", { subject: "x", email });
  const [{ subject }] = await query("select subject from oauth_links");
  expect(
    (await signInWith(app.client(), "oidc", { subject, email: "other@example.com" })).user.email,
  ).toBe("other@example.com");
});

test("a connection that outlives its session is refused", async () => {
  const { api } = await new TestApp({ vars }).signUp({ isVerified: true });
  const answer = await visitProvider(
    (await api.oauth.startLink.mutate({ provider: "github" })).url,
    { email },
  );
  await api.auth.logout.mutate();
  expect(await outcome(api.oauth.complete.mutate({ provider: "github", query: answer }))).toBe(
    "NOT_SIGNED_IN",
  );
});

test("of the last two ways in, only one can go", async () => {
  const ann = await new TestApp({ vars, config: NO_INBOX_LOGINS }).signUp({ isVerified: true });
  await connect(ann, "github", { email });
  const removals = [
    () => ann.api.account.removePassword.mutate(),
    () => ann.api.oauth.unlink.mutate({ provider: "github" }),
  ];
  expect(await race(2, (index) => removals[index]())).toEqual({ OK: 1, LAST_WAY_IN: 1 });
});

test("a provider appears when its id and secret are set", async () => {
  const { api } = new TestApp({
    vars: { GOOGLE_CLIENT_ID: "id", GOOGLE_CLIENT_SECRET: "secret", GITHUB_CLIENT_ID: "id" },
  }).client();
  expect(await api.oauth.providers.query()).toEqual([{ id: "google", name: "Google" }]);
});
