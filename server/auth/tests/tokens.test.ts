import { SignJWT, UnsecuredJWT } from "jose";
import { describe, expect, test } from "vitest";
import { DAY, JWT_SECRET, TestApp } from "#test/app.ts";
import { outcome, race, refusal } from "#test/client.ts";
import { TokenService } from "../token-service.ts";

async function start() {
  const app = new TestApp();
  const ann = await app.signUp();
  const refresh = (refreshToken) => app.client().api.auth.refreshToken.mutate({ refreshToken });
  return { app, ann, refresh, pair: await ann.api.auth.issueTokens.mutate() };
}

describe("access tokens", () => {
  test("a JWT names its user and session, and lasts 900 seconds", async () => {
    const { app, ann, pair } = await start();
    const verify = () => app.container().get(TokenService).verifyAccessToken(pair.accessToken);
    const [{ id: sid }] = await ann.api.session.list.query();
    const iat = Math.floor(app.now / 1000);
    expect(pair.expiresIn).toBe(900);
    app.advance(899);
    expect(await verify()).toEqual({
      userId: ann.id,
      sid,
      iat,
      exp: iat + 900,
      iss: app.env.APP_URL,
      aud: app.env.APP_URL,
    });
    expect(await outcome(app.bearer(pair.accessToken).api.profile.update.mutate({}))).toBe("OK");
    app.advance(1);
    expect(await verify()).toBeNull();
    expect(await outcome(app.bearer(pair.accessToken).api.profile.get.query())).toBe(
      "NOT_SIGNED_IN",
    );
  });

  test("a JWT cannot get tokens, and after logout it can only ask who it is", async () => {
    const { app, ann, pair } = await start();
    const program = app.bearer(pair.accessToken);
    expect(await outcome(program.api.auth.issueTokens.mutate())).toBe("NOT_SIGNED_IN");
    await ann.api.auth.logout.mutate();
    expect(await outcome(program.api.auth.whoAmI.query())).toBe("OK");
    expect(await outcome(program.api.profile.get.query())).toBe("NOT_SIGNED_IN");
    expect(await outcome(program.api.profile.update.mutate({}))).toBe("NOT_SIGNED_IN");
    expect(await program.isSignedIn()).toBe(false);
  });

  test("forged JWTs and tokens of other kinds are no credential", async () => {
    const { app, ann, pair } = await start();
    const claims = await app.container().get(TokenService).verifyAccessToken(pair.accessToken);
    const sign = (payload, secret = JWT_SECRET, alg = "HS256") =>
      new SignJWT(payload).setProtectedHeader({ alg }).sign(Buffer.from(secret));
    const read = (token) => outcome(app.bearer(token).api.profile.get.query());
    expect(await read(await sign(claims))).toBe("OK");
    for (const token of [
      new UnsecuredJWT(claims).encode(),
      await sign(claims, `${JWT_SECRET}!`),
      await sign(claims, JWT_SECRET, "HS512"),
      await sign({ ...claims, exp: undefined }),
      await sign({ ...claims, aud: undefined }),
      await sign({ ...claims, iss: undefined }),
      await sign({ ...claims, nbf: claims.exp - 1 }),
      await sign({ ...claims, userId: undefined }),
      pair.refreshToken,
      await app.resetLink(ann.email),
      "x".repeat(5000),
    ]) {
      expect(await read(token)).toBe("NOT_SIGNED_IN");
    }
  });
});

describe("refresh tokens", () => {
  test("of ten uses at once one wins, and its pair stands", async () => {
    const { refresh, pair } = await start();
    let next;
    expect(await race(10, async () => (next = await refresh(pair.refreshToken)))).toEqual({
      OK: 1,
      INVALID_TOKEN: 9,
    });
    expect(await outcome(refresh(next.refreshToken))).toBe("OK");
  });

  test("reuse within 10 seconds is refused, and later it ends the session", async () => {
    const { app, ann, refresh, pair } = await start();
    const next = await refresh(pair.refreshToken);
    app.advance(10);
    expect(await refusal(refresh(pair.refreshToken))).toMatchObject({
      code: "UNAUTHORIZED",
      reason: "INVALID_TOKEN",
    });
    expect(await ann.isSignedIn()).toBe(true);
    app.advance(1);
    expect(await outcome(refresh(pair.refreshToken))).toBe("INVALID_TOKEN");
    expect(await ann.isSignedIn()).toBe(false);
    expect(await outcome(refresh(next.refreshToken))).toBe("INVALID_TOKEN");
  });

  test("a refresh token lasts 30 days, and using one renews the session", async () => {
    const { app, ann, refresh, pair } = await start();
    const unused = await ann.api.auth.issueTokens.mutate();
    app.advance(30 * DAY - 1);
    await refresh(pair.refreshToken);
    app.advance(1);
    expect(await outcome(refresh(unused.refreshToken))).toBe("INVALID_TOKEN");
    expect(await ann.isSignedIn()).toBe(true);
  });
});
