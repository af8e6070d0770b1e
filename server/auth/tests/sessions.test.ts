import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { hasRouter } from "#test/features.ts";
import { count, dumpKv, query } from "#test/storage.ts";
import { SessionService } from "../session-service.ts";

const inSeconds = (app, seconds) => new Date(app.now + seconds * 1000).toISOString();
const expiryOf = async (client) => (await client.api.auth.session.query()).session.expiresAt;

test("auth.session describes the user and the session", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ name: "Ann" });
  expect(await ann.api.auth.session.query()).toMatchObject({
    user: {
      id: ann.id,
      email: ann.email,
      name: "Ann",
      emailVerified: null,
      avatarUrl: null,
      createdAt: inSeconds(app, 0),
    },
    session: { userId: ann.id, currentOrgId: null, expiresAt: inSeconds(app, 30 * DAY) },
    ...(hasRouter("org") && { organizations: [] }),
  });
});

describe("expiry", () => {
  test("an unused session ends after 30 days, for reads and writes", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    app.advance(30 * DAY - 30);
    expect(await outcome(ann.api.profile.get.query())).toBe("OK");
    await app.settle();
    expect(await app.roundTrips(() => ann.api.auth.whoAmI.query())).toEqual({ d1: 0, kv: 1 });
    app.advance(30);
    expect(await outcome(ann.api.auth.whoAmI.query())).toBe("NOT_SIGNED_IN");
    expect(await outcome(ann.api.profile.get.query())).toBe("NOT_SIGNED_IN");
    expect(await outcome(ann.api.profile.update.mutate({}))).toBe("NOT_SIGNED_IN");
    expect(await ann.isSignedIn()).toBe(false);
  });

  test("in its last 7 days a session is renewed: row, KV entry and cookie", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    app.advance(23 * DAY - 1);
    expect(await expiryOf(ann)).toBe(inSeconds(app, 7 * DAY + 1));
    expect(ann.response.headers.getSetCookie()).toEqual([]);
    app.advance(2);
    expect(await expiryOf(ann)).toBe(inSeconds(app, 30 * DAY));
    expect(ann.response.headers.get("Set-Cookie")).toContain(
      `cruz_session=${ann.token}; Max-Age=2592000`,
    );
    expect(await query("select expires_at from sessions")).toEqual([
      { expires_at: app.now + 30 * DAY * 1000 },
    ]);
    expect(JSON.parse(Object.values(await dumpKv())[0]).validUntil).toBe(app.now + 900_000);
  });

  test("the session settings set the term, the threshold and where sliding stops", async () => {
    const session = {
      ttlSeconds: 10 * HOUR,
      refreshThresholdSeconds: 2 * HOUR,
      maxLifetimeSeconds: 20 * HOUR,
    };
    const app = new TestApp({ config: { session } });
    const ann = await app.signUp();
    for (const [hoursLater, hoursLeft] of [
      [7, 3],
      [2, 10],
      [9, 2],
    ]) {
      app.advance(hoursLater * HOUR);
      expect(await expiryOf(ann)).toBe(inSeconds(app, hoursLeft * HOUR));
    }
    app.advance(2 * HOUR);
    expect(await ann.isSignedIn()).toBe(false);
  });
});

describe("managing devices", () => {
  test("the list shows each live session with its device and when it was last seen", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    const phone = app.client({ "User-Agent": "Phone", "CF-Connecting-IP": "203.0.113.9" });
    app.advance(1);
    await phone.api.auth.login.mutate({ email: ann.email, password: PASSWORD });
    app.advance(20 * MINUTE);
    await phone.api.auth.session.query();
    await app.settle();
    expect(await ann.api.session.list.query()).toEqual([
      {
        id: expect.any(String),
        userAgent: "Phone",
        ipAddress: "203.0.113.9",
        createdAt: inSeconds(app, -20 * MINUTE),
        lastSeenAt: inSeconds(app, 0),
        expiresAt: inSeconds(app, 30 * DAY - 20 * MINUTE),
        isCurrent: false,
      },
      expect.objectContaining({ isCurrent: true }),
    ]);
  });

  test("a user revokes their own sessions and nobody else's", async () => {
    const app = new TestApp();
    const [ann, bob] = [await app.signUp(), await app.signUp()];
    const phone = await app.logIn(ann.email);
    const { id: sessionId } = (await ann.api.session.list.query()).find((it) => !it.isCurrent);
    expect(await outcome(bob.api.session.revoke.mutate({ sessionId }))).toBe("NOT_FOUND");
    expect(await phone.isSignedIn()).toBe(true);
    await ann.api.session.revoke.mutate({ sessionId });
    expect(await phone.isSignedIn()).toBe(false);

    const others = [await app.logIn(ann.email), await app.logIn(ann.email)];
    expect(await ann.api.session.revokeOthers.mutate()).toEqual({ count: 2 });
    expect(await Promise.all([ann, bob, ...others].map((it) => it.isSignedIn()))).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test("the 101st session ends the oldest", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    const sessions = app.container().get(SessionService);
    for (let made = 1; made < 100; made += 1)
      await sessions.createSession({ userId: ann.id, currentOrgId: null });
    expect(await ann.isSignedIn()).toBe(true);
    await app.logIn(ann.email);
    expect(await outcome(ann.api.profile.get.query())).toBe("NOT_SIGNED_IN");
    expect(await count("sessions")).toBe(100);
  });
});
