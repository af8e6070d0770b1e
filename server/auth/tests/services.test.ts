// What docs/services.md says, called as an owner's procedures and jobs would.
import { eq } from "drizzle-orm";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { Change } from "#server/platform/change.ts";
import { AppError } from "#server/platform/errors.ts";
import { defineJob, jobHandlers } from "#server/platform/outbox/job.ts";
import { publicProcedure, router } from "#server/platform/trpc.ts";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { AuthService } from "../auth-service.ts";
import { answerSignIn } from "../cookies.ts";
import { emailField, passwordField } from "../fields.ts";
import { recentProcedure, signInProcedure } from "../guards.ts";
import { humanProcedure } from "../human-check.ts";
import { identities, sessions } from "../schema.ts";
import { secondFactor } from "../second-factor.ts";
import { SessionService } from "../session-service.ts";
import { TokenService } from "../token-service.ts";

const credentials = z.object({ email: emailField, password: passwordField });

const kiosk = router({
  join: signInProcedure
    .concat(humanProcedure("register"))
    .input(credentials.extend({ name: z.string().optional(), inviteCode: z.string().optional() }))
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await ctx.container.get(AuthService).register(input)),
    ),
  enter: signInProcedure
    .concat(humanProcedure("login"))
    .input(credentials)
    .mutation(async ({ ctx, input }) =>
      answerSignIn(ctx, await ctx.container.get(AuthService).login(input)),
    ),
  holder: publicProcedure
    .input(z.string())
    .mutation(({ ctx, input }) => ctx.container.get(TokenService).verifyAccessToken(input)),
  sudo: recentProcedure.mutation(() => true),
});

const logOutJob = defineJob("kiosk.log-out", async ({ userId }, container) => {
  const change = new Change(container);
  container.get(SessionService).end(change, eq(sessions.userId, userId));
  await change.commit();
});

const ANN = { email: "ann@example.com", password: PASSWORD };

const annsFactor = secondFactor.add({
  isOn: eq(identities.email, ANN.email),
  challenge: () => new AppError("SHOW_FACTOR", "UNAUTHORIZED", "Show it."),
});

const start = (options = {}) => new TestApp({ routers: { kiosk }, ...options });
const ban = (user, isBanned = 1) =>
  query("update identities set is_banned = ? where id = ?", isBanned, user.id);
const sessionOf = (client) => outcome(client.api.auth.session.query());

describe("AuthService.register", () => {
  const join = (app, input?) => outcome(app.client().api.kiosk.join.mutate({ ...ANN, ...input }));

  test("makes the account, logs it in and sends the verification email", async () => {
    const app = start();
    const browser = app.client();
    const answer = await browser.api.kiosk.join.mutate({ ...ANN, name: "Ann" });
    expect(JSON.stringify(answer)).not.toContain("passwordHash");
    expect((await browser.api.auth.session.query()).user).toMatchObject({
      email: ANN.email,
      name: "Ann",
    });
    expect((await app.mail(ANN.email))[0].text).toContain("/auth/verify-email/");
  });

  test("rejects a weak password and an email that is taken", async () => {
    const app = start();
    expect(await join(app, { password: "short" })).toBe("INVALID_INPUT");
    expect([await join(app), await join(app)]).toEqual(["OK", "EMAIL_TAKEN"]);
  });

  test("needs the invite code", async () => {
    const app = start({ vars: { REGISTRATION_INVITE_CODE: "open-sesame-2027" } });
    expect(await join(app)).toBe("INVALID_INVITE_CODE");
    expect(await join(app, { inviteCode: "open-sesame-2027" })).toBe("OK");
  });

  test("is rate limited", async () => {
    const app = start({
      config: { throttle: { registrationPerClient: { max: 1, windowSeconds: 60 } } },
    });
    const { join: call } = app.client({ "CF-Connecting-IP": "203.0.113.7" }).api.kiosk;
    await call.mutate(ANN);
    expect(await outcome(call.mutate({ ...ANN, email: "bob@example.com" }))).toBe("RATE_LIMITED");
  });

  test("and login take the email as it was typed, and give no password hash", async () => {
    const auth = () => start().container().get(AuthService);
    const typed = { ...ANN, email: " Ann@Example.com" };
    for (const { account } of [await auth().register(typed), await auth().login(typed)]) {
      expect(account.email).toBe(ANN.email);
      expect(account).not.toHaveProperty("passwordHash");
    }
    await expect(auth().register({ ...ANN, email: "ann" })).rejects.toMatchObject({
      reason: "INVALID_INPUT",
    });
  });
});

describe("AuthService.login", () => {
  const enter = (app, input?) => outcome(app.client().api.kiosk.enter.mutate({ ...ANN, ...input }));

  test("logs in with the right password only, and not a banned user", async () => {
    const app = start();
    const [ann, browser] = [await app.signUp(ANN), app.client()];
    await browser.api.kiosk.enter.mutate(ANN);
    expect((await browser.api.auth.session.query()).user.id).toBe(ann.id);
    expect(await enter(app, { password: "WrongPass1" })).toBe("INVALID_CREDENTIALS");
    await ban(ann);
    expect(await enter(app)).toBe("ACCOUNT_BANNED");
  });

  test("is rate limited", async () => {
    const app = start({ config: { throttle: { loginPerAddress: { max: 1, windowSeconds: 60 } } } });
    await app.signUp(ANN);
    await enter(app, { password: "WrongPass1" });
    expect(await enter(app)).toBe("RATE_LIMITED");
  });

  test("challenges a user who has a second factor", async () => {
    const app = start({ extensions: [annsFactor] });
    await app.signUp(ANN);
    expect(await enter(app)).toBe("SHOW_FACTOR");
  });
});

test.each(["join", "enter"])("%s ends the session that the browser had", async (name) => {
  const app = start();
  if (name === "enter") await app.signUp(ANN);
  const bob = await app.signUp();
  await bob.api.kiosk[name].mutate(ANN);
  expect(await sessionOf(app.bearer(bob.token))).toBe("NOT_SIGNED_IN");
});

describe("SessionService.createSession", () => {
  async function demoOf(app, { id: userId }) {
    const { token } = await app
      .container()
      .get(SessionService)
      .createSession({ userId, currentOrgId: null, userAgent: "Demo", ipAddress: null });
    return app.bearer(token);
  }

  test("asks for no second factor, starts sudo mode and records no login", async () => {
    const app = start({ extensions: [annsFactor] });
    const ann = await app.signUp(ANN);
    const demo = await demoOf(app, ann);
    expect((await demo.api.auth.session.query()).user.id).toBe(ann.id);
    expect(await demo.api.kiosk.sudo.mutate()).toBe(true);
    const { items } = await demo.api.audit.list.query({});
    expect(items.map((it) => it.action)).toEqual(["registration"]);
  });

  test("rejects a banned user", async () => {
    const app = start();
    const ann = await app.signUp();
    await ban(ann);
    await expect(demoOf(app, ann)).rejects.toMatchObject({ reason: "ACCOUNT_BANNED" });
  });
});

test("SessionService.end rejects a missing condition", () => {
  const container = start().container();
  expect(() => container.get(SessionService).end(new Change(container), undefined)).toThrow(
    "needs a condition",
  );
});

test("SessionService.end, in a job, ends one user's sessions and tokens, and leaves their password and links", async () => {
  const app = start({ extensions: [jobHandlers.add(logOutJob)] });
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  const phone = await app.logIn(ann.email);
  const { accessToken, refreshToken } = await ann.api.auth.issueTokens.mutate();
  const change = new Change(app.container());
  change.enqueue(logOutJob, { userId: ann.id });
  await change.commit();
  await app.settle();

  for (const client of [ann, phone, app.bearer(accessToken)])
    expect(await sessionOf(client)).toBe("NOT_SIGNED_IN");
  const { auth } = app.client().api;
  expect(await outcome(auth.refreshToken.mutate({ refreshToken }))).toBe("INVALID_TOKEN");
  expect([await sessionOf(bob), await sessionOf(await app.logIn(ann.email))]).toEqual(["OK", "OK"]);
  const token = await app.linkToken(ann.email, "verify-email");
  expect(await outcome(auth.verifyEmail.mutate({ token }))).toBe("OK");
});

describe("TokenService.verifyAccessToken", () => {
  async function arrange() {
    const app = start();
    const ann = await app.signUp();
    const { accessToken } = await ann.api.auth.issueTokens.mutate();
    return { app, ann, accessToken, verify: (jwt) => app.client().api.kiosk.holder.mutate(jwt) };
  }

  test("gives the payload, and null for anything invalid or expired", async () => {
    const { app, ann, accessToken, verify } = await arrange();
    const [{ id: sid }] = await ann.api.session.list.query();
    expect(await verify(accessToken)).toMatchObject({ userId: ann.id, sid });
    for (const it of ["", ann.token, accessToken.slice(0, -4)]) expect(await verify(it)).toBeNull();
    app.advance(15 * MINUTE + 1);
    expect(await verify(accessToken)).toBeNull();
  });

  test("knows nothing of a logout or a ban", async () => {
    const { ann, accessToken, verify } = await arrange();
    await ann.api.auth.logout.mutate();
    await ban(ann);
    expect(await verify(accessToken)).toMatchObject({ userId: ann.id });
  });
});
