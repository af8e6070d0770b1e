import { expect, test } from "vitest";
import { randomToken, sha256 } from "#server/platform/crypto.ts";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { count, query } from "#test/storage.ts";

async function start() {
  const app = new TestApp();
  const ann = await app.signUp();
  const tokens = [(await ann.api.auth.issueTokens.mutate()).refreshToken];
  const spend = (refreshToken) => app.client().api.auth.refreshToken.mutate({ refreshToken });
  async function refresh(times, seconds = 15 * MINUTE) {
    for (let done = 0; done < times; done++) {
      tokens.push((await spend(tokens.at(-1))).refreshToken);
      app.advance(seconds);
    }
  }
  return { app, ann, tokens, spend, refresh };
}

test("a client's storage does not grow, however often it refreshes", async () => {
  const { refresh } = await start();
  const stored = async () => JSON.stringify(await query("select * from refresh_tokens")).length;
  await refresh(1);
  const before = await stored();
  await refresh(100);
  expect([await count("refresh_tokens"), await stored()]).toEqual([1, before]);
});

test.each([0, 10, 19])("reusing token %i of 20 ends the session", async (at) => {
  const { ann, tokens, spend, refresh } = await start();
  await refresh(20);
  expect(await outcome(spend(tokens[at]))).toBe("INVALID_TOKEN");
  expect(await ann.isSignedIn()).toBe(false);
});

test("a damaged token, or one that would have expired, ends nothing", async () => {
  const { tokens, spend, refresh } = await start();
  await refresh(7, 5 * DAY);
  const garbled = tokens[5].slice(0, 30).padEnd(64, "0");
  for (const token of [garbled, tokens[0]])
    expect(await outcome(spend(token))).toBe("INVALID_TOKEN");
  expect(await outcome(spend(tokens.at(-1)))).toBe("OK");
});

test("a token from before chains starts one, and its own reuse is still detected", async () => {
  const { ann, tokens, spend, refresh } = await start();
  tokens[0] = randomToken();
  await query("update refresh_tokens set token_hash = ?, chain_hash = null", sha256(tokens[0]));
  await refresh(5);
  expect(await count("refresh_tokens")).toBe(2);
  await outcome(spend(tokens[0]));
  expect(await ann.isSignedIn()).toBe(false);
});
