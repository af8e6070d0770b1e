import { expect, test } from "vitest";
import built from "../build/server/index.js";
import { TestApp } from "./app.ts";
import { outcome, PASSWORD, refusal } from "./client.ts";
import { count } from "./storage.ts";
import { ways } from "./ways.ts";

const WRONG = {
  reason: "WRONG_USER",
  message: "That is not the account that you are logged in as.",
};

async function openPrompt(vars?) {
  const app = new TestApp({ worker: built, vars });
  const ann = await app.signUp({ isVerified: true });
  const bob = await app.signUp({ isVerified: true });
  const open = async (path) => (await ann.fetch(path)).text();
  expect(await open("/auth/login?again")).toContain("Confirm that it is you");
  const logIn = ({ email }) => outcome(ann.api.auth.login.mutate({ email, password: PASSWORD }));
  return { app, ann, bob, open, logIn };
}

test.each(ways)("at the prompt, $name opens no other account and makes none", async (way) => {
  const { app, ann, bob } = await openPrompt(way.vars);
  await way.add?.(bob);
  expect(await refusal(way.enter(app, ann, bob.email))).toMatchObject(WRONG);
  if (way.signUp)
    expect(await refusal(way.signUp(app, ann, "new@example.com"))).toMatchObject(WRONG);
  expect(await count("identities")).toBe(2);
  expect((await ann.api.auth.session.query()).user.id).toBe(ann.id);
});

test("the user can try again, and the prompt is over once they have passed it", async () => {
  const { ann, bob, logIn } = await openPrompt();
  expect([await logIn(bob), await logIn(ann), await logIn(bob)]).toEqual([
    "WRONG_USER",
    "OK",
    "OK",
  ]);
});

test("a prompt that was left does not stop a link that asks for another account", async () => {
  const { app, bob, open, logIn } = await openPrompt();
  await bob.api.account.changeEmail.mutate({ newEmail: "new@example.com" });
  const token = await app.linkToken("new@example.com", "change-email");
  const [, path] = /href="(\/auth\/login\?[^"]+)/.exec(await open(`/auth/change-email/${token}`));
  await open(path.replaceAll("&amp;", "&"));
  expect(await logIn(bob)).toBe("OK");
});
