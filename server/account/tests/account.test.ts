import { describe, expect, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, race, refusal } from "#test/client.ts";

const newEmail = "new@example.com";

describe("a recent sign-in", () => {
  test("lasts ten minutes, and the password renews it for that session only", async () => {
    const app = new TestApp();
    const ann = await app.signUp();
    const phone = await app.logIn(ann.email);
    app.advance(10 * MINUTE - 1);
    expect(await outcome(ann.api.account.export.query())).toBe("OK");
    app.advance(1);
    expect(await outcome(ann.api.auth.reauthenticate.mutate({ password: "WrongPass1" }))).toBe(
      "INVALID_CREDENTIALS",
    );
    expect(await outcome(ann.api.account.export.query())).toBe("REAUTH_REQUIRED");
    await ann.api.auth.reauthenticate.mutate({ password: PASSWORD });
    expect(await outcome(ann.api.account.export.query())).toBe("OK");
    expect(await outcome(phone.api.account.export.query())).toBe("REAUTH_REQUIRED");
  });

  test("shares its throttle with login and with changing the password", async () => {
    const ann = await new TestApp().signUp();
    expect(
      await race(11, () => ann.api.auth.reauthenticate.mutate({ password: "WrongPass1" })),
    ).toEqual({ INVALID_CREDENTIALS: 10, RATE_LIMITED: 1 });
    expect(
      await outcome(
        ann.api.account.changePassword.mutate({
          currentPassword: PASSWORD,
          newPassword: "NewSecret2",
        }),
      ),
    ).toBe("RATE_LIMITED");
  });
});

test("changing the password needs the old one, ends other sessions and links, and sends a notice", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const [phone, token] = [await app.logIn(ann.email), await app.resetLink(ann.email)];
  const change = (currentPassword, newPassword) =>
    ann.api.account.changePassword.mutate({ currentPassword, newPassword });
  expect((await refusal(change("WrongPass1", "NewSecret2"))).fieldErrors).toHaveProperty(
    "currentPassword",
  );
  expect((await refusal(change(PASSWORD, "weak"))).fieldErrors).toHaveProperty("newPassword");
  await change(PASSWORD, "NewSecret2");

  expect([await ann.isSignedIn(), await phone.isSignedIn()]).toEqual([true, false]);
  expect([
    await outcome(app.logIn(ann.email)),
    await outcome(app.logIn(ann.email, "NewSecret2")),
  ]).toEqual(["INVALID_CREDENTIALS", "OK"]);
  expect(await outcome(phone.api.auth.resetPassword.mutate({ token, newPassword: PASSWORD }))).toBe(
    "INVALID_TOKEN",
  );
  expect((await app.mail(ann.email))[0].subject).toBe("Your password was changed");
});

describe("changing the address", () => {
  async function request() {
    const app = new TestApp();
    const ann = await app.signUp();
    await ann.api.account.changeEmail.mutate({ newEmail: " New@Example.com" });
    const token = await app.linkToken(newEmail, "change-email");
    return {
      app,
      ann,
      confirm: () => outcome(app.client().api.account.confirmEmailChange.mutate({ token })),
    };
  }

  test("waits for the new one; then the old one is told, and its links die", async () => {
    const { app, ann, confirm } = await request();
    const token = await app.resetLink(ann.email);
    expect((await ann.api.auth.session.query()).user.email).toBe(ann.email);
    expect([await confirm(), await confirm()]).toEqual(["OK", "INVALID_TOKEN"]);
    expect((await app.logIn(newEmail)).id).toBe(ann.id);
    expect((await ann.api.auth.session.query()).user.emailVerified).not.toBeNull();
    expect((await app.mail(ann.email))[0].subject).toBe("Your email address was changed");
    expect(await ann.api.auth.checkLink.query({ purpose: "reset-password", token })).toBeNull();
  });

  test("is refused if the address is taken, before or meanwhile", async () => {
    const { app, ann, confirm } = await request();
    await app.signUp({ email: newEmail });
    expect(await confirm()).toBe("EMAIL_TAKEN");
    expect(await outcome(ann.api.account.changeEmail.mutate({ newEmail }))).toBe("EMAIL_TAKEN");
  });

  test("is stopped by a password reset", async () => {
    const { app, ann, confirm } = await request();
    await ann.api.auth.resetPassword.mutate({
      token: await app.resetLink(ann.email),
      newPassword: "NewSecret2",
    });
    expect(await confirm()).toBe("INVALID_TOKEN");
  });
});
