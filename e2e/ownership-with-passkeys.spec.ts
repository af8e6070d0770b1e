import { expect } from "@playwright/test";
import { addAuthenticator } from "./authenticator.ts";
import { test } from "./fixtures.ts";

test("the reset page starts with a new passkey unticked, and so removes it @js", async ({
  user: intruder,
  visitor: owner,
}) => {
  await addAuthenticator(intruder.page);
  await intruder.open("/settings/passkeys");
  await intruder.submit({ Name: "Backdoor" }, "Add passkey");
  await intruder.sees("Your passkey is added.");

  await owner.call("auth.requestPasswordReset", { email: intruder.email });
  await owner.open(await intruder.link("reset-password"));
  await expect(owner.page.getByLabel("Backdoor")).not.toBeChecked();
  await owner.checkPage();
  await owner.submit({ "New password": "NewSecret2" }, "Reset password");
  await owner.logIn(intruder.email, "NewSecret2");
  await owner.isOnDashboard();
  await owner.open("/settings/passkeys");
  await owner.sees("You have no passkey yet.");
});
