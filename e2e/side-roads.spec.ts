import { randomBytes } from "node:crypto";
import { json } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("revoking a session that has gone leaves a fresh list", async ({ user, visitor }) => {
  await visitor.call("auth.login", { email: user.email, password: PASSWORD });
  await user.open("/settings/sessions");
  await visitor.call("auth.logout");
  await user.press(/^Revoke/);
  await expect(user.page.getByRole("alert")).toBeVisible();
  await expect(user.page.getByRole("button", { name: /^Revoke/ })).toHaveCount(0);
});

const LEAVE_SUDO = "update sessions set authenticated_at = 0";

test("the sudo prompt names the action, and the text outlasts Cancel and a login", async ({
  user,
  server,
}) => {
  await server.query(LEAVE_SUDO);
  await user.open("/settings/account");
  await user.unfold("Delete my account…");
  await user.press("Yes, delete my account");
  await user.sees("To go on with “Yes, delete my account”");
  await user.checkPage();
  // A prompt that was only left brings nothing back.
  await user.open("/settings/account");
  await expect(user.page.getByRole("status")).toHaveCount(0);

  const email = `new-${user.email}`;
  await user.submit({ "New email": email }, "Change email");
  await user.submit({ "Your password": "Wrong" }, "Confirm and continue");
  await user.sees("To go on with “Change email”");
  await user.press("Cancel");
  await user.sees("Cancelled. Nothing was changed.");
  await expect(user.field("New email")).toHaveValue(email);

  await user.press("Change email");
  await user.follow("Log in another way");
  await user.logIn();
  await user.sees("To finish, press “Change email” again.");
  await user.press("Change email");
  await user.link("change-email", email);
  await expect(user.page.getByText("has not been done yet")).toHaveCount(0);
});

test("the export's URL leads through the login or the prompt to one file", async ({
  user,
  visitor,
  server,
}) => {
  const downloads = [];
  visitor.page.on("download", (it) => downloads.push(it));
  await visitor.open("/settings/export");
  await visitor.field("Email").fill(user.email);
  await visitor.field("Password").fill(PASSWORD);
  await visitor.page.getByRole("button", { name: "Log in", exact: true }).click();
  await visitor.sees("Your download is starting.");
  await expect.poll(() => downloads).toHaveLength(1);

  await server.query(LEAVE_SUDO);
  expect((await visitor.page.request.get("/settings/export")).status()).toBe(403);
  await visitor.open("/settings/export?file");
  await visitor.sees("To go on with “Download my data”");
  await visitor.submit({ "Your password": "Wrong" }, "Confirm and continue");
  await expect(visitor.page.getByRole("link", { name: "Cancel" })).toHaveAttribute(
    "href",
    "/settings/account",
  );
  await visitor.submit({ "Your password": PASSWORD }, "Confirm and continue");
  await expect.poll(() => downloads).toHaveLength(2);
  expect(JSON.stringify(await json(await downloads[1].createReadStream()))).toContain(user.email);
  await visitor.follow("Back to your account");
  expect(downloads).toHaveLength(2);
});

test("a form from a tab that was logged out says so, and never loses its text", async ({
  user,
  newVisitor,
}) => {
  await user.open("/settings/profile");
  await user.call("auth.logout");
  await user.submit({ Name: "Ann Draft" }, "Save profile");
  await user.sees("You had been logged out, so that was not done.");
  await user.logIn();
  await expect(user.field("Name")).toHaveValue("Ann Draft");

  const long = randomBytes(15_000).toString("hex");
  await user.call("auth.logout");
  await user.submit({ Name: long }, "Save profile");
  await user.sees("too long to keep");
  await expect(user.page.getByRole("textbox", { name: "What you typed" })).toHaveValue(long);
  await user.checkPage();
  await user.follow("Reload the page");
  await user.logIn();
  await user.isOn("Profile");

  const other = await (await newVisitor()).signUp("Bo");
  await user.call("auth.login", { email: other.email, password: PASSWORD });
  await user.submit({ Name: "Not Bo" }, "Save profile");
  await user.isOn("That was not done");
  await expect(user.page.getByRole("textbox", { name: "What you typed" })).toHaveValue("Not Bo");
});

test("the profile saves only what changed, and an invisible name is no name", async ({ user }) => {
  await user.open("/settings/profile");
  await user.call("profile.update", { name: "Other Tab" });
  await user.press("Save profile");
  await user.sees("Nothing was changed.");
  await expect(user.field("Name")).toHaveValue("Other Tab");
  await user.submit({ Name: "\u3164 \u2800\uFE0F\u200B" }, "Save profile");
  await expect(user.field("Name")).toHaveValue("");
  expect((await user.api.profile.get.query()).name).toBeNull();
});

test("a form that is too large to send stays on the page @js", async ({ user }) => {
  await user.open("/settings/profile");
  await user.submit({ Name: "a".repeat(300_000) }, "Save profile");
  await user.sees("That is too long to send.");
  await expect(user.field("Name")).toHaveValue(/^a+$/);
});

test("an act with nothing to do says so", async ({ user, visitor }) => {
  await visitor.call("auth.login", { email: user.email, password: PASSWORD });
  await user.open("/settings/sessions");
  await visitor.call("auth.logout");
  await user.press("Log out all other devices");
  await user.sees("No other device was logged in.");

  await user.open("/settings/account");
  await user.submit({ "Current password": PASSWORD, "New password": PASSWORD }, "Change password");
  await expect(user.field("New password")).toHaveAccessibleDescription(/already your password/);
});
