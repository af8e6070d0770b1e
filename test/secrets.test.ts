import { expect, test } from "vitest";
import { TestApp } from "./app.ts";
import { PASSWORD } from "./client.ts";
import { dumpD1, dumpKv } from "./storage.ts";

test("no token or password is ever readable in D1, KV or the queue", async () => {
  const app = new TestApp();
  let seen = "";
  // After every call, so that jobs which are gone by the end are read too.
  app.intercept = async (call) => {
    const result = await call.run();
    seen += JSON.stringify([{ ...(await dumpD1()), mailbox: null }, await dumpKv()]);
    return result;
  };

  const ann = await app.signUp();
  seen += await app.finishRequests();
  const verifyToken = await app.linkToken(ann.email, "verify-email");
  await ann.api.auth.verifyEmail.mutate({ token: verifyToken });
  const phone = await app.logIn(ann.email);
  const first = await phone.api.auth.issueTokens.mutate();
  const second = await phone.api.auth.refreshToken.mutate(first);
  const resetToken = await app.resetLink(ann.email);
  await ann.api.auth.resetPassword.mutate({ token: resetToken, newPassword: "NewSecret2" });
  seen += await app.finishRequests();

  expect(seen).toContain("email.send");
  const tokens = [first, second].flatMap((pair) => [pair.accessToken, pair.refreshToken]);
  for (const secret of [
    PASSWORD,
    "NewSecret2",
    ann.token,
    phone.token,
    verifyToken,
    resetToken,
    ...tokens,
  ]) {
    expect(seen.includes(secret)).toBe(false);
  }
});
