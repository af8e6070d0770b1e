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
