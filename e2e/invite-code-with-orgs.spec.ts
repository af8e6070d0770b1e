import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test.use({ vars: { REGISTRATION_INVITE_CODE: "open-sesame" } });

test("an invitation's page asks a newcomer for the invite code", async ({
  visitor,
  newVisitor,
}) => {
  const ann = await newVisitor();
  await ann.call("auth.register", {
    email: ann.email,
    password: PASSWORD,
    inviteCode: "open-sesame",
  });
  await ann.call("auth.verifyEmail", { token: (await ann.link("verify-email")).split("/").at(-1) });
  const { id: orgId } = await ann.call("org.create", { name: "Acme" });
  await ann.call("invitation.create", { orgId, email: visitor.email, role: "MEMBER" });

  const link = await visitor.link("invitations");
  await visitor.open(link);
  await visitor.checkPage();
  await visitor.submit({ "Invite code": link.split("/").at(-1) }, "Create an account");
  await visitor.submit({ Password: PASSWORD }, "Create account");
  await expect(visitor.field("Invite code")).toHaveAccessibleDescription(/valid invite code/);

  await visitor.open(link);
  await visitor.submit({ "Invite code": "open-sesame" }, "Create an account");
  await visitor.submit({ Password: PASSWORD }, "Create account");
  await visitor.press("Accept");
  await visitor.sees("You have joined.");
});
