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
