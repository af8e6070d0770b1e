import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("an owner is led to enrol before requiring it, and then goes on; a member is told why", async ({
  user,
  visitor,
}) => {
  const { id: orgId, slug } = await user.call("org.create", { name: "Strict" });
  await user.open(`/orgs/${slug}/settings`);
  await user.press("Require it");
  await user.sees("Set up two-factor authentication to go on.");
  await user.press("Set up");
  const secret = await user.page.locator("main code").textContent();
  await user.submit({ Code: new TOTP({ secret }).generate() }, "Turn on");
  await user.follow("Done");
  await user.press("Require it");
  await user.sees("Members must set it up");

  await visitor.signUp();
  await user.call("invitation.create", { orgId, email: visitor.email, role: "MEMBER" });
  await visitor.open(await visitor.link("invitations"));
  await visitor.press("Accept");
  await visitor.sees("Strict requires it of its members.");
  await visitor.checkPage();
  await visitor.follow("Leave it instead");
  await visitor.unfold("Leave this organisation");
  await visitor.press("Yes, leave it");
  await visitor.isOnDashboard();
  await visitor.open("/orgs/switch");
  await visitor.sees("You are not in an organisation yet.");
});

test("a form that a new rule turns away comes back after the setup, and its sudo prompt", async ({
  user,
  server,
}) => {
  const { id, slug } = await user.call("org.create", { name: "Strict" });
  await user.open(`/orgs/${slug}/members`);
  await server.query("insert into two_factor_orgs values (?)", id);
  await server.query("update sessions set authenticated_at = 0");
  await user.submit({ Email: "cy@example.com" }, "Send invitation");
  await user.sees("That was not done, because this comes first.");
  await user.press("Set up");
  await user.submit({ "Your password": PASSWORD }, "Confirm and continue");
  const secret = await user.page.locator("main code").textContent();
  await user.submit({ Code: new TOTP({ secret }).generate() }, "Turn on");
  await user.follow("Done");
  await user.sees("To finish, press “Send invitation” again.");
  await expect(user.field("Email")).toHaveValue("cy@example.com");
});
