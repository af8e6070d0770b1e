import { expect, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, race } from "#test/client.ts";
import { describeMagicLink } from "../magic-links.ts";

async function getLink(app, email) {
  await app.client().api.magicLink.request.mutate({ email });
  const token = await app.linkToken(email, "magic-link");
  return (inviteCode?) => app.client().api.magicLink.verify.mutate({ token, inviteCode });
}

test("every address is answered and throttled alike", async () => {
  const app = new TestApp();
  for (const email of [(await app.signUp()).email, "nobody@example.com"]) {
    const request = () => app.client().api.magicLink.request.mutate({ email });
    expect(await app.roundTrips(request)).toEqual({ d1: 2, kv: 0 });
    expect(await race(5, request)).toEqual({ OK: 4, RATE_LIMITED: 1 });
  }
});

test("a link works once, for ten minutes", async () => {
  const app = new TestApp();
  const { email } = await app.signUp({ isVerified: true });
  const [first, second] = [await getLink(app, email), await getLink(app, email)];
  app.advance(10 * MINUTE - 1);
  expect(await race(5, () => first())).toEqual({ OK: 1, INVALID_TOKEN: 4 });
  app.advance(1);
  expect(await outcome(second())).toBe("INVALID_TOKEN");
});

test("a link dies when its account moves to another address", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const follow = await getLink(app, ann.email);
  await ann.api.account.changeEmail.mutate({ newEmail: "new@example.com" });
  await ann.api.account.confirmEmailChange.mutate({
    token: await app.linkToken("new@example.com", "change-email"),
  });
  expect(await outcome(follow())).toBe("INVALID_TOKEN");
});

test("a missing invite code leaves the link usable", async () => {
  const follow = await getLink(
    new TestApp({ vars: { REGISTRATION_INVITE_CODE: "code" } }),
    "ann@example.com",
  );
  expect([await outcome(follow()), await outcome(follow("code"))]).toEqual([
    "INVALID_INVITE_CODE",
    "OK",
  ]);
});

test("a link from before an account was made does not open it", async () => {
  const app = new TestApp();
  const useLink = await getLink(app, "ann@example.com");
  const token = await app.linkToken("ann@example.com", "magic-link");
  const ann = await app.signUp({ email: "ann@example.com" });
  expect(await describeMagicLink(app.container(), token)).toBeUndefined();
  expect(await outcome(useLink())).toBe("INVALID_TOKEN");
  expect(await ann.isSignedIn()).toBe(true);
});
