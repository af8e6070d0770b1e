// walks.test.ts copies this into a project's e2e/, and runs it there.
import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { test } from "../../../e2e/fixtures.ts";
import { PASSWORD } from "../../../e2e/visitor.ts";

// That project's cruz.config.ts reads it.
test.use({ vars: { WHO_NEEDS_TWO_FACTOR: "everyone" } });

async function enrol(user) {
  await user.press("Set up");
  const totp = new TOTP({ secret: await user.page.locator("main code").textContent() });
  await user.submit({ Code: totp.generate() }, "Turn on");
  await user.follow("Done");
  return totp;
}

async function invite(owner, email) {
  await owner.open("/orgs/new");
  await enrol(owner);
  await owner.submit({ Name: "Strict" }, "Create organisation");
  await owner.follow("Members");
  await owner.submit({ Email: email }, "Send invitation");
  return owner.link("invitations", email);
}

test("an invited newcomer accepts, enrols and arrives in the organisation", async ({
  user,
  visitor,
}) => {
  await visitor.open(await invite(user, visitor.email));
  await visitor.follow("Create an account");
  await visitor.submit({ Password: PASSWORD }, "Create account");
  await visitor.press("Accept");
  await visitor.checkPage();
  await enrol(visitor);
  await visitor.isOn("Strict");
});

test("someone who will not enrol can leave an organisation, and delete their account", async ({
  user,
  visitor,
}) => {
  await visitor.signUp();
  await visitor.open(await invite(user, visitor.email));
  await visitor.press("Accept");
  await visitor.follow("Leave Strict");
  await visitor.unfold("Leave this organisation");
  await visitor.press("Yes, leave it");
  await visitor.follow(/delete your account/);
  await visitor.unfold("Delete my account");
  await visitor.press("Yes, delete my account");
  await visitor.sees("Your account will be erased");
});

test("a mistyped email is corrected on the way, which then goes on", async ({ visitor }) => {
  await visitor.call("auth.register", { email: `typo-${visitor.email}`, password: PASSWORD });
  await visitor.open("/settings/sessions");
  await visitor.press("Set up");
  await visitor.isOn("Check your inbox");
  await visitor.follow(/Correct your email/);
  await visitor.submit({ "New email": visitor.email }, "Change email");
  await visitor.open(await visitor.link("change-email"));
  await visitor.press("Use this email address");
  await enrol(visitor);
  await visitor.isOn("Sessions");
});

test("a session that has not shown the factor is asked for it, and goes on", async ({
  user,
  server,
}) => {
  await user.open("/dashboard");
  const totp = await enrol(user);
  await server.query(
    "update sessions set second_factor_at = null where user_id = (select id from identities where email = ?)",
    user.email,
  );
  await user.open("/settings/sessions");
  await user.checkPage();
  // It could only lead back here.
  await expect(user.page.getByText("Cancel", { exact: true })).toHaveCount(0);
  await user.submit(
    { "Your code": totp.generate({ timestamp: Date.now() + 30_000 }) },
    "Confirm and continue",
  );
  await user.isOn("Sessions");
});
