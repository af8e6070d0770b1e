import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a refused form keeps what was typed, empties a password that was wrong, and focuses the error", async ({
  visitor,
}) => {
  await visitor.open("/auth/register");
  await expect(visitor.field("Invite code")).toBeHidden();
  await visitor.submit(
    { "Name (optional)": "Ann", Email: "ann@", Password: PASSWORD },
    "Create account",
  );
  await expect(visitor.field("Email")).toHaveAccessibleDescription(/Enter an email address/);
  await expect(visitor.field("Email")).toBeFocused();
  await expect(visitor.field("Name (optional)")).toHaveValue("Ann");
  await expect(visitor.field("Password")).toHaveValue(visitor.hasJavaScript ? PASSWORD : "");
  await visitor.follow("Log in");
  await visitor.isOn("Log in");
  await visitor.logIn();
  await visitor.sees("The email or password is not right.");
  await expect(visitor.field("Password")).toHaveValue("");
});

test("a password keeps its spaces, and an address may have any domain", async ({ visitor }) => {
  const email = visitor.email.replace("example.com", "bücher.example");
  await visitor.open("/auth/register");
  await visitor.submit(
    { Email: ` ${email.toUpperCase()}`, Password: ` ${PASSWORD} ` },
    "Create account",
  );
  await visitor.press("Log out");
  await visitor.logIn(email, PASSWORD);
  await visitor.sees("The email or password is not right.");
  await visitor.call("auth.login", { email, password: ` ${PASSWORD} ` });
});

test("the profile can be edited", async ({ user }) => {
  await user.open("/settings/profile");
  await user.submit({ Name: "Annie 🌱" }, "Save profile");
  await user.sees("Your profile is saved.");
  await user.follow("Dashboard");
  await user.isLoggedInAs("Annie 🌱");
  await expect(user.page.getByText("Your profile is saved.")).toBeHidden();
});

test("the password rules tick off, and the password can be shown @js", async ({ visitor }) => {
  await visitor.open("/auth/register");
  await visitor.field("Password").fill("abc1");
  await expect(visitor.page.getByRole("listitem").filter({ hasText: "(done)" })).toHaveText([
    /lower-case/,
    /digit/,
  ]);
  await visitor.press("Show password");
  await expect(visitor.field("Password")).toHaveAttribute("type", "text");
});

test("a tab notices a logout elsewhere when it regains focus @js", async ({ user }) => {
  await user.open("/dashboard");
  await user.call("auth.logout");
  await user.page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
  await user.isOn("Log in");
});

test("a refusal of a button far down the page comes into view @js", async ({ user }) => {
  await user.page.setViewportSize({ width: 360, height: 500 });
  await user.open("/settings/account");
  await user.unfold("Delete my account…");
  user.expectedErrors.push(/ERR_FAILED/);
  await user.page.route("**/settings/account.data", (route) => route.abort());
  await user.press("Yes, delete my account");
  await expect(user.page.getByRole("alert")).toBeInViewport();
});

test("the second half of a double click spares the row that slid under it @js", async ({
  user,
  newVisitor,
}) => {
  for (let device = 0; device < 3; device += 1)
    await (await newVisitor()).call("auth.login", { email: user.email, password: PASSWORD });
  await user.open("/settings/sessions");
  const buttons = user.page.getByRole("button", { name: /^Revoke/ });
  await buttons.first().click();
  await expect(buttons).toHaveCount(2);
  await buttons.first().hover();
  await user.page.mouse.down({ clickCount: 2 });
  await user.page.mouse.up({ clickCount: 2 });
  await user.follow("Activity");
  await user.follow("Sessions");
  await expect(buttons).toHaveCount(2);
});
