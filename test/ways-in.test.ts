import { describe, expect, test } from "vitest";
import { z } from "zod";
import { changePassword, resetPassword, verifyElsewhere } from "#server/account/tests/changes.ts";
import { IdentityCreatedEvent } from "#server/auth/events.ts";
import { signUpPolicy } from "#server/auth/sign-up-policy.ts";
import { on } from "#server/platform/events.ts";
import { DAY, HOUR, TestApp } from "./app.ts";
import { outcome, refusal } from "./client.ts";
import { hasRouter } from "./features.ts";
import { clearStorage, count, query } from "./storage.ts";
import { email, forgetMe, startWith, ways } from "./ways.ts";

describe.each(ways)("$name", (way) => {
  const start = () => startWith(way);

  test("banned", async () => {
    const { browser, enter } = await start();
    await query("update identities set is_banned = 1");
    expect([await outcome(enter()), browser.cookies.has("cruz_session")]).toEqual([
      "ACCOUNT_BANNED",
      false,
    ]);
  });

  test("invite gate on", async () => {
    await start();
    const app = new TestApp({ vars: { ...way.vars, REGISTRATION_INVITE_CODE: "code" } });
    expect(await outcome(way.enter(app, app.client(), email))).toBe("OK");
    if (!way.signUp) return;
    expect(await outcome(way.signUp(app, app.client(), "new@example.com"))).toBe(
      "INVALID_INVITE_CODE",
    );
    expect(await count("identities")).toBe(1);
    await way.signUp(app, app.client(), "new@example.com", "code");
    expect(await count("profiles")).toBe(2);
  });

  test("an undo link from before it was added", async () => {
    const app = new TestApp({ vars: way.vars });
    const intruder = await app.signUp({ email, isVerified: true });
    await changePassword(intruder);
    const token = await app.linkToken(email, "undo");
    await way.add?.(intruder);
    await app.client().api.account.undo.mutate({ token, newPassword: "Recovered1" });
    // What was not added stays open only to whoever reads the inbox.
    const isOpen = (await outcome(way.enter(app, app.client(), email))) === "OK";
    expect(isOpen).toBe(!way.add && !!way.provesAddress);
  });

  test("rememberMe: false gives a cookie that ends with the browser, and a day", async () => {
    const { app, browser, enter } = await start();
    forgetMe(browser);
    await enter();
    expect(
      browser.response.headers.getSetCookie().find((it) => it.startsWith("cruz_session")),
    ).not.toMatch(/Max-Age/);
    await browser.api.session.revokeOthers.mutate();
    expect(browser.response.headers.get("Set-Cookie")).not.toMatch(/Max-Age/);
    for (const isSignedIn of [true, false]) {
      app.advance(13 * HOUR);
      expect(await browser.isSignedIn()).toBe(isSignedIn);
    }
  });

  test("pending deletion", async () => {
    const { ann, browser, enter } = await start();
    await ann.api.account.delete.mutate();
    await enter();
    expect(await outcome(browser.api.profile.get.query())).toBe("ACCOUNT_PENDING_DELETION");
    await browser.api.account.cancelDeletion.mutate();
    expect(await outcome(browser.api.profile.get.query())).toBe("OK");
  });

  test("a stranger registered the address first", async () => {
    const app = new TestApp({ vars: way.vars });
    const stranger = await app.signUp({ email, password: "Stranger1" });
    if (way.add) expect(await outcome(way.add(stranger))).toBe("EMAIL_NOT_VERIFIED");
    if (!way.provesAddress) {
      expect(await outcome(way.enter(app, app.client(), email))).toMatch(/^INVALID_/);
      return;
    }
    expect(await way.enter(app, app.client(), email)).toMatchObject({
      wasReclaimed: true,
      user: { emailVerified: expect.any(String) },
    });
    expect(await outcome(stranger.api.profile.get.query())).toBe("NOT_SIGNED_IN");
    expect(await outcome(app.logIn(email, "Stranger1"))).toBe("INVALID_CREDENTIALS");
  });
});

describe.each(ways.filter((way) => way.provesAddress))("$name, from the inbox alone,", (way) => {
  test("takes nothing from an unverified account that the caller is logged in to", async () => {
    const app = new TestApp({ vars: way.vars });
    const laptop = await app.signUp({ email, password: "OwnSecret1" });
    const phone = await app.logIn(email, "OwnSecret1");
    const result = await outcome(way.enter(app, laptop, email));
    const { user } = await laptop.api.auth.session.query();
    // An organisation's provider must not verify an account whose password its admin may have chosen.
    expect([result === "OK", !!user.emailVerified]).toEqual([!way.asksByMail, !way.asksByMail]);
    expect(await phone.isSignedIn()).toBe(true);
    expect(await outcome(app.logIn(email, "OwnSecret1"))).toBe("OK");
  });

  test("reclaims it in a browser that has logged out, which a stranger may have used", async () => {
    const app = new TestApp({ vars: way.vars });
    const shared = await app.signUp({ email, password: "Stranger1" });
    await shared.api.auth.logout.mutate();
    expect(await way.enter(app, shared, email)).toMatchObject({ wasReclaimed: true });
    expect(await outcome(app.logIn(email, "Stranger1"))).toBe("INVALID_CREDENTIALS");
  });

  test("does not get into an account that a stranger made and the owner verified", async () => {
    const app = new TestApp({ vars: way.vars });
    await app.signUp({ email, password: "Stranger1" });
    await verifyElsewhere(app, email);
    await app.logIn(email, "Stranger1");
    const owner = app.client();
    const { reason, token } = await refusal(way.enter(app, owner, email));
    expect(await owner.isSignedIn()).toBe(false);
    // A provider's word is not enough for a verified account, so it gets no token to reclaim it with.
    expect([reason, !!token]).toEqual(
      way.add ? [expect.stringMatching(/LINK/), false] : ["ACCOUNT_UNSETTLED", true],
    );
  });
});

describe.each(ways.filter((way) => way.add))("$name, at a reset with no `keep`,", (way) => {
  async function isKept(arrange, config?) {
    const app = new TestApp({ vars: way.vars, config });
    await arrange(app);
    await resetPassword(app, email);
    const [{ text }] = await app.mail(email);
    const isOpen = (await outcome(way.enter(app, app.client(), email))) === "OK";
    expect(text).toMatch(isOpen ? /These stay.*\n- / : /These were removed:\n- /);
    return isOpen;
  }
  const addedDaysAgo = (days) => async (app) => {
    await way.add(await app.signUp({ email, isVerified: true }));
    app.advance(days * DAY);
  };

  test("ends if it is new, and stays if it is older than auth.undoDays", async () => {
    expect(await isKept(addedDaysAgo(6))).toBe(false);
    await clearStorage();
    expect(await isKept(addedDaysAgo(3), { auth: { undoDays: 2 } })).toBe(true);
  });

  test("ends if it is new, though the undo log lacks it, as after an import", async () => {
    const arrange = async (app) => {
      await addedDaysAgo(1)(app);
      await query("update identities set created_at = 1, email_verified_at = 1");
      await query("delete from undo_log");
    };
    expect(await isKept(arrange)).toBe(false);
  });

  test("ends however old, if a stranger may have made the account", async () => {
    const arrange = async (app) => {
      const stranger = await app.signUp({ email });
      await verifyElsewhere(app, email);
      await way.add(stranger);
      app.advance(8 * DAY);
    };
    expect(await isKept(arrange)).toBe(false);
  });

  if (!way.signUp) return;
  test("stays if the user signed up with it yesterday", async () => {
    const arrange = async (app) => {
      await way.signUp(app, app.client(), email);
      app.advance(DAY);
    };
    expect(await isKept(arrange)).toBe(true);
  });
});

test.each(ways.filter((way) => way.signUp))("$name obeys the app's sign-up policy", async (way) => {
  const seen = [];
  const policy = signUpPolicy.add({
    fields: { team: { label: "Team", schema: z.string("Name your team.").trim() } },
    refuseAddress: (address) => (address.startsWith("barred@") ? "Not you." : undefined),
  });
  const app = new TestApp({
    vars: { ...way.vars, SIGN_UP_EXEMPT_DOMAINS: "" },
    extensions: [on(IdentityCreatedEvent, (event) => seen.push(event.fields), "seen")],
  });
  app.replace(policy);
  const signUp = (address, fields?) => way.signUp(app, app.client(), address, undefined, fields);
  expect(await refusal(signUp("barred@example.com", { team: "A" }))).toMatchObject({
    reason: "EMAIL_NOT_ALLOWED",
    message: "Not you.",
  });
  expect((await refusal(signUp(email))).fieldErrors).toEqual({ team: ["Name your team."] });
  expect(await count("identities")).toBe(0);
  await signUp(email, { team: " A ", isAdmin: true });
  expect(seen).toEqual([{ team: "A" }]);
});

test("a way in that is switched off has no procedures", () => {
  const routers = {
    oauth: "oauth",
    passkeys: "passkey",
    twoFactor: "twoFactor",
    magicLinks: "magicLink",
  };
  const present = Object.entries(routers).filter(([, router]) => hasRouter(router));
  const config = Object.fromEntries(present.map(([key]) => [key, { enabled: false }]));
  const paths = Object.keys(new TestApp({ config }).router._def.procedures);
  expect(paths.filter((path) => Object.values(routers).includes(path.split(".")[0]))).toEqual([]);
});
