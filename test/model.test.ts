import * as fc from "fast-check";
import { expect, test } from "vitest";
import { DAY, MINUTE, TestApp } from "./app.ts";
import { outcome, PASSWORD } from "./client.ts";
import { clearStorage, query } from "./storage.ts";

const ADDRESSES = ["ann@example.com", "bob@example.com"];

/** The rules of who may be let in, with no storage, beside the app that must agree with them. */
class World {
  app = new TestApp({ isKvLagging: true, config: { throttle: { mailPerAddress: { max: 100 } } } });
  users = new Map();
  sessions = [];
  refreshTokens = [];

  get now() {
    return this.app.now / 1000;
  }

  isLive(session) {
    return this.now < session.endsAt;
  }

  end(sessions, lag = 2 * MINUTE) {
    for (const session of sessions.filter((it) => this.isLive(it)))
      Object.assign(session, { endsAt: this.now, lag });
  }

  use(session) {
    if (session.endsAt < this.now + 7 * DAY) session.endsAt = this.now + 30 * DAY;
  }

  async enter(email, expected, call) {
    expect(await outcome(call)).toBe(expected);
    if (expected !== "OK") return;
    const client = await call;
    const { id } = (await client.api.session.list.query()).find((it) => it.isCurrent);
    const session = { id, email, client, endsAt: this.now + 30 * DAY, lag: 0 };
    this.sessions.push(session);
    this.keep(session, await client.api.auth.issueTokens.mutate());
  }

  keep(session, { refreshToken }) {
    this.refreshTokens.push({ session, refreshToken, endsAt: this.now + 30 * DAY });
  }

  async checkEverySession() {
    for (const session of this.sessions) {
      const { profile } = session.client.api;
      const expected = this.isLive(session) ? "OK" : "NOT_SIGNED_IN";
      expect(await outcome(profile.update.mutate({}))).toBe(expected);
      const read = await outcome(profile.get.query());
      const mayLag = !this.isLive(session) && this.now < session.endsAt + session.lag;
      if (!mayLag) expect(read).toBe(expected);
    }
  }
}

const pick = (items, number) => items[number % items.length];

const steps = {
  async register(world, number) {
    const email = pick(ADDRESSES, number);
    const isTaken = world.users.has(email);
    if (!isTaken) world.users.set(email, { password: PASSWORD });
    await world.enter(email, isTaken ? "EMAIL_TAKEN" : "OK", world.app.signUp({ email }));
  },
  async login(world, number) {
    const email = pick(ADDRESSES, number);
    const user = world.users.get(email);
    const password = number % 3 === 0 ? PASSWORD : (user?.password ?? PASSWORD);
    const expected =
      user?.password !== password ? "INVALID_CREDENTIALS" : user.isBanned ? "ACCOUNT_BANNED" : "OK";
    await world.enter(email, expected, world.app.logIn(email, password));
  },
  async visit(world, number) {
    const session = pick(world.sessions, number);
    expect(await session.client.isSignedIn()).toBe(world.isLive(session));
    if (world.isLive(session)) world.use(session);
  },
  async refresh(world, number) {
    const token = pick(world.refreshTokens, number);
    const isKnown = world.isLive(token) && world.isLive(token.session);
    const call = world.app
      .client()
      .api.auth.refreshToken.mutate({ refreshToken: token.refreshToken });
    expect(await outcome(call)).toBe(isKnown && !token.usedAt ? "OK" : "INVALID_TOKEN");
    if (isKnown && !token.usedAt) {
      token.usedAt = world.now;
      world.use(token.session);
      world.keep(token.session, await call);
    } else if (isKnown && world.now > token.usedAt + 10) {
      world.end([token.session]);
    }
  },
  async revoke(world, number) {
    const [actor, target] = [pick(world.sessions, number), pick(world.sessions, number >> 3)];
    const result = await outcome(actor.client.api.session.revoke.mutate({ sessionId: target.id }));
    if (!world.isLive(actor)) expect(result).toBe("NOT_SIGNED_IN");
    else if (actor.email !== target.email) expect(result).toBe("NOT_FOUND");
    else if (world.isLive(target)) expect(result).toBe("OK");
    if (result === "OK") world.end([target]);
  },
  async reset(world, number) {
    const { email } = pick(world.sessions, number);
    const newPassword = `NewSecret${number}`;
    await world.app
      .client()
      .api.auth.resetPassword.mutate({ token: await world.app.resetLink(email), newPassword });
    world.users.get(email).password = newPassword;
    world.end(world.sessions.filter((it) => it.email === email));
  },
  async ban(world, number) {
    const { email } = pick(world.sessions, number);
    // Straight in D1, the harder case: nothing tells KV, so reads lag for as long as an entry lives.
    await query("update identities set is_banned = 1 where email = ?", email);
    world.users.get(email).isBanned = true;
    world.end(
      world.sessions.filter((it) => it.email === email),
      15 * MINUTE,
    );
  },
  async wait(world, number) {
    const seconds = pick([5, 11, 2 * MINUTE, 16 * MINUTE, 12 * DAY, 24 * DAY], number);
    // The queue delivers on time, so it gets its turn during a long wait.
    for (const part of [Math.min(seconds, MINUTE), Math.max(0, seconds - MINUTE)]) {
      world.app.advance(part);
      await world.app.sweep();
    }
  },
};

test("in any order of events, the app lets in exactly whom the model does", async () => {
  const names = [...Object.keys(steps), "login", "login", "refresh", "refresh", "wait", "wait"];
  const sequences = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(255)), {
    minLength: 8,
    maxLength: 16,
  });
  async function play(sequence) {
    await clearStorage();
    const world = new World();
    for (const [name, number] of [["register", 0], ...sequence]) {
      await steps[name](world, number);
      await world.checkEverySession();
      await world.app.settle();
    }
  }
  await fc.assert(fc.asyncProperty(sequences, play), { seed: 1, numRuns: 30 });
});
