import { createHash } from "node:crypto";
import { json } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a user changes password and address, exports, deletes and comes back", async ({
  user,
  server,
}) => {
  const letSignInAge = () => server.query("update sessions set authenticated_at = 0");
  await user.open("/settings/account");
  await user.checkPage();
  await letSignInAge();
  await user.submit(
    { "Current password": PASSWORD, "New password": "NewSecret2" },
    "Change password",
  );
  await user.sees("Your password is changed");

  user.email = `new-${user.email}`;
  await letSignInAge();
  await user.submit({ "New email": user.email }, "Change email");
  await user.submit({ "Your password": PASSWORD }, "Confirm and continue");
  await user.sees("That is not your password.");
  await user.checkPage();
  await user.submit({ "Your password": "NewSecret2" }, "Confirm and continue");
  await user.open(await user.link("change-email"));
  await user.checkPage();
  await user.press("Use this email address");
  await user.isLoggedInAs(user.email);

  await user.open("/settings/account");
  const downloads = [];
  user.page.on("download", (it) => downloads.push(it));
  const download = user.page.waitForEvent("download");
  await letSignInAge();
  await user.press("Download my data");
  await user.submit({ "Your password": "NewSecret2" }, "Confirm and continue");
  await user.sees("Your download is starting.");
  expect(await json(await (await download).createReadStream())).toMatchObject({
    account: { email: user.email },
  });

  await user.unfold("Delete my account…");
  await user.press("Yes, delete my account");
  await user.sees("will be erased in 30 days");
  await user.logIn(user.email, "NewSecret2");
  await user.isOn("Your account is being deleted");
  await user.checkPage();
  await user.press("Keep my account");
  expect(downloads).toHaveLength(1);
  await user.isOnDashboard();
});

test("a new password says that it ends a pending email change, and a stale tab cancels nothing", async ({
  user,
}) => {
  await user.open("/settings/account");
  await expect(user.page.getByRole("main")).not.toContainText("for good");
  await user.submit({ "New email": `new-${user.email}` }, "Change email");
  await user.sees(`Changing it ends, for good:The pending change of email to new-${user.email}`);
  await user.checkPage();
  await user.call("account.changePassword", {
    currentPassword: PASSWORD,
    newPassword: "NewSecret2",
  });
  expect(await user.mail("Your password was changed")).toContain("- A pending change of email");
  await user.press("Cancel the change");
  await user.sees("nothing was cancelled");
});

test("an undo says what it leaves, and its owner can act though the security emails were used up", async ({
  user,
  server,
}) => {
  const password = { currentPassword: PASSWORD, newPassword: PASSWORD };
  await user.call("account.changePassword", password);
  await user.call("profile.update", { name: "Intruder" });
  const key = createHash("sha256").update(
    `noticesPerHour ${(await user.api.auth.session.query()).user.id}`,
  );
  await server.query("update throttles set count = 20 where key = ?", key.digest("hex"));
  await expect(user.api.account.changePassword.mutate(password)).rejects.toThrow(
    "security changes",
  );

  await user.open(await user.link("undo"));
  await user.sees("It does not change back your name, your picture");
  await user.submit({ "New password": "NewSecret2" }, "Undo and set password");
  await user.sees("check your name and picture, which were not changed back");
  expect(await user.mail("The changes to your account were undone")).toContain("not changed back");
  await user.logIn(user.email, "NewSecret2");
  await user.open("/settings/account");
  await user.submit(
    { "Current password": "NewSecret2", "New password": "NewSecret3" },
    "Change password",
  );
  await user.sees("Your password is changed");
});
