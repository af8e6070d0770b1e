import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("on a second device, verifying takes a login first", async ({
  visitor: laptop,
  newVisitor,
}) => {
  await laptop.call("auth.register", { email: laptop.email, password: PASSWORD });
  const phone = await newVisitor();
  await phone.open(await laptop.link("verify-email"));
  await phone.checkPage();
  await phone.follow("Log in to verify");
  await phone.logIn(laptop.email);
  await phone.press("Verify email");
  await phone.sees("Your email address is verified.");
  await laptop.open("/dashboard");
  await laptop.isOnDashboard();
});

test("a stranger who registered first gets nothing from the owner's press", async ({
  visitor: owner,
  newVisitor,
}) => {
  const stranger = await newVisitor();
  await stranger.call("auth.register", { email: owner.email, password: PASSWORD });
  const link = await owner.link("verify-email");
  const forced = await owner.page.request.post(link, { form: { intent: "verify" } });
  expect(forced.url()).toContain("/auth/login");
  await owner.open(link);
  await owner.press("I did not sign up");
  await owner.submit({ "New password": "NewSecret2" }, "Set password");
  await owner.sees("Your password is set.");
  await stranger.open("/dashboard");
  await stranger.logIn(owner.email);
  await stranger.sees("The email or password is not right.");
});

test("the reader of a mistyped address cannot move the account, and the move can be cancelled", async ({
  user,
  visitor: reader,
}) => {
  await user.open("/settings/account");
  await user.submit({ "New email": reader.email }, "Change email");
  const link = await reader.link("change-email");
  await reader.open(link);
  await reader.sees("Log in to confirm");
  await reader.checkPage();
  const forced = await reader.page.request.post(link, { form: { intent: "confirm" } });
  expect(forced.url()).toContain("/auth/login");

  await user.open("/settings/account");
  await user.sees(`It is now ${user.email}`);
  await user.sees("Pending");
  await user.checkPage();
  await user.press("Cancel the change");
  await reader.open(link);
  await reader.isOn("This link no longer works");
});

test("the link in a notice takes a moved account back", async ({
  user: intruder,
  visitor: owner,
}) => {
  await intruder.call("account.changeEmail", { newEmail: owner.email });
  await intruder.open(await owner.link("change-email"));
  await intruder.press("Use this email address");
  await owner.open(await intruder.link("undo"));
  await owner.checkPage();
  await owner.submit({ "New password": "NewSecret2" }, "Undo and set password");
  await owner.logIn(intruder.email, "NewSecret2");
  await owner.isOnDashboard();
  await intruder.open("/dashboard");
  await intruder.isOn("Log in");
});

test("changing the password keeps this browser in, and kills a copy of its cookie", async ({
  user,
  visitor: thief,
}) => {
  await thief.page.context().addCookies(await user.page.context().cookies());
  await user.open("/settings/account");
  await user.submit(
    { "Current password": PASSWORD, "New password": "NewSecret2" },
    "Change password",
  );
  await user.sees("Your password is changed");
  await thief.open("/dashboard");
  await thief.isOn("Log in");
});

test("an undo form whose link a reset has replaced is dead, even with that password", async ({
  user,
  visitor,
}) => {
  await user.call("account.changePassword", {
    currentPassword: PASSWORD,
    newPassword: "Intruder1",
  });
  await visitor.open(await user.link("undo"));
  await visitor.call("auth.requestPasswordReset", { email: user.email });
  const token = (await user.link("reset-password")).split("/").at(-1);
  await visitor.call("auth.resetPassword", { token, newPassword: "NewSecret2" });
  await visitor.submit({ "New password": "NewSecret2" }, "Undo and set password");
  await visitor.isOn("This link no longer works");
});

test('"This was me" ends the link in the old inbox, as the mover is told', async ({
  user,
  visitor: colleague,
}) => {
  const newEmail = `private-${user.email}`;
  await user.call("account.changeEmail", { newEmail });
  await user.open(await user.link("change-email", newEmail));
  await user.sees(/For 7 days, whoever reads your old inbox.*This was me/);
  await user.checkPage();
  await user.press("Use this email address");
  const link = await user.link("undo");
  await user.open(link);
  await user.press("This was me");
  await user.sees("Thank you. The change stands, and that link can no longer undo it.");
  await colleague.open(link);
  await colleague.isOn("This link no longer works");
});
