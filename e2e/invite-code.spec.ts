import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { walkTheJourney } from "./journey.ts";
import { PASSWORD } from "./visitor.ts";

test.use({ vars: { REGISTRATION_INVITE_CODE: "open-sesame" } });

test("with an invite code set, only the right one lets people in", async ({
  visitor,
  newVisitor,
}) => {
  await visitor.open("/auth/register");
  for (const code of ["", "wrong"]) {
    await visitor.submit(
      { Email: visitor.email, Password: PASSWORD, "Invite code": code },
      "Create account",
    );
    await expect(visitor.field("Invite code")).toHaveAccessibleDescription(/valid invite code/);
  }
  await visitor.checkPage();
  await visitor.open("/auth/register?invite=open-sesame");
  await walkTheJourney(visitor, await newVisitor());
});
