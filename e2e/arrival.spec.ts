import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a logged-in user who forgot their password resets it, from the form and from a dead link", async ({
  user,
}) => {
  await user.open("/auth/reset-password/unknown");
  await user.follow("Get a new link");
  await user.isOn("Reset your password");
  await user.open("/settings/account");
  await user.follow("Forgot your password?");
  await expect(user.field("Email")).toHaveValue(user.email);
  await user.checkPage();
  await user.press("Send reset link");
  await user.open(await user.link("reset-password"));
  await user.submit({ "New password": "NewSecret2" }, "Reset password");
  await user.submit({ Password: "NewSecret2" }, "Log in");
  await user.isOn("Account");
});

test("a laptop that ran out of tries takes the password that a phone has just set @js", async ({
  user: phone,
  visitor: laptop,
}) => {
  const data = { email: phone.email, password: "WrongPass1" };
  for (let tries = 0; tries < 10; tries += 1)
    await laptop.page.request.post("/api/trpc/auth.login", { data });
  await laptop.open("/auth/login");
  await laptop.logIn(phone.email, "NewSecret2");
  await laptop.sees("Too many attempts.");
  await phone.call("auth.requestPasswordReset", { email: phone.email });
  await phone.open(await phone.link("reset-password"));
  await phone.submit({ "New password": "NewSecret2" }, "Reset password");
  await phone.isOn("Log in");
  // The password was not the cause, so it is still there.
  await laptop.press("Log in");
  await laptop.isOnDashboard();
});

test.describe(() => {
  test.use({ vars: { REGISTRATION_INVITE_CODE: "open-sesame" } });

  test("what was typed survives the other pages, and a wrong invite code takes one more round @js", async ({
    visitor,
  }) => {
    await visitor.open("/settings/activity");
    await visitor.field("Email").fill(visitor.email);
    await visitor.follow("Create an account");
    await visitor.field("Invite code").fill("wrong");
    for (const link of ["Log in", "Forgot your password?", "Back to log in", "Create an account"])
      await visitor.follow(link);
    await expect(visitor.field("Invite code")).toHaveValue("wrong");
    await visitor.submit({ Password: PASSWORD }, "Create account");
    await visitor.sees("You need a valid invite code");
    await visitor.submit({ "Invite code": "open-sesame" }, "Create account");
    await visitor.isOn("Activity");
    await visitor.isLoggedInAs(visitor.email);
  });
});

test("a rejected form's email outlasts a change of theme", async ({ visitor }) => {
  await visitor.open("/settings/activity");
  await visitor.logIn();
  await visitor.sees("The email or password is not right.");
  await visitor.press("Dark");
  await expect(visitor.page.locator("html")).toHaveClass(/dark/);
  await expect(visitor.field("Email")).toHaveValue(visitor.email);
  await expect(visitor.page).toHaveURL(/activity/);
});
