import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a link takes back a squatted address, and stands in for a password", async ({
  visitor,
  newVisitor,
  server,
}) => {
  await visitor.call("auth.register", { email: visitor.email, password: PASSWORD });
  await visitor.call("auth.logout");
  await visitor.open("/settings/security");
  await visitor.follow("Email me a link instead");
  await visitor.submit({ Email: visitor.email }, "Send login link");
  await visitor.checkPage();
  const link = await visitor.link("magic-link");
  await visitor.open(link);
  await visitor.sees("If you go on, any password or other access to it is removed");
  await visitor.checkPage();
  await visitor.press("Log in");
  await visitor.sees("Any password or other access that the account had was removed");
  await visitor.checkPage();
  await visitor.open(link);
  await visitor.isOn("This link no longer works");
  await visitor.sees(`You are logged in as ${visitor.email}.`);

  await server.query("update sessions set authenticated_at = 0");
  await visitor.open("/settings/security");
  await visitor.submit({ "New password": PASSWORD }, "Set password");
  await visitor.follow("Email me a link instead");
  await server.query("delete from mailbox");
  await visitor.press("Send login link");
  await visitor.open(await visitor.link("magic-link"));
  await visitor.press("Log in");
  await visitor.sees("To finish, press “Set password” again.");
  await visitor.submit({ "New password": PASSWORD }, "Set password");
  await visitor.sees("Your password is set.");

  // The prompt's link is only for this account.
  await server.query("update sessions set authenticated_at = 0");
  await visitor.open("/settings/account");
  await visitor.submit({ "New email": `new-${visitor.email}` }, "Change email");
  await visitor.follow("Email me a link instead");
  const other = await (await newVisitor()).signUp();
  await visitor.submit({ Email: other.email }, "Send login link");
  await visitor.open(await other.link("magic-link"));
  await visitor.press("Log in");
  await visitor.sees("That is not the account that you are logged in as.");
});

test("a link opened in another browser ends at the address that was asked for", async ({
  user,
  visitor,
  newVisitor,
}) => {
  await visitor.open("/settings/activity?a=1&b=2");
  await visitor.follow("Email me a link instead");
  await visitor.submit({ Email: user.email }, "Send login link");
  const phone = await newVisitor();
  await phone.open(await user.link("magic-link"));
  await phone.press("Log in");
  await expect(phone.page).toHaveURL("/settings/activity?a=1&b=2");
});

test("an unverified user keeps their password if they are logged in, and can then remove it", async ({
  visitor: laptop,
  newVisitor,
}) => {
  const { email } = laptop;
  await laptop.call("auth.register", { email, password: PASSWORD });
  await laptop.call("magicLink.request", { email, redirect: "/settings/security" });
  const link = await laptop.link("magic-link");
  await laptop.open(link);
  await expect(laptop.page.getByText("never verified")).toHaveCount(0);
  // This tab is now stale, and has shown no warning.
  await laptop.call("auth.logout");
  await laptop.press("Log in");
  await laptop.sees("never verified");

  const phone = await newVisitor();
  await phone.open(link);
  await phone.follow(/^Did you make it/);
  await phone.submit({ Password: PASSWORD }, "Log in");
  await phone.isOn("Finish logging in");
  await phone.press("Log in");
  await phone.isOn("Security");
  await laptop.call("auth.login", { email, password: PASSWORD });

  await phone.unfold("Remove password");
  await phone.press("Yes, remove it");
  await phone.sees("Add a password");
});

test.describe(() => {
  test.use({ vars: { REGISTRATION_INVITE_CODE: "open-sesame" } });

  test("a link takes the invite code to another browser", async ({ visitor, newVisitor }) => {
    await visitor.open(`/auth/register?invite=open-sesame&email=${visitor.email}`);
    await visitor.follow("Email me a link instead");
    await visitor.press("Send login link");
    await expect(visitor.field("Email")).toHaveValue(visitor.email);
    const phone = await newVisitor();
    await phone.open(await visitor.link("magic-link"));
    await phone.sees("That makes a new account.");
    await phone.press("Log in");
    await phone.isOnDashboard();
  });
});

/** `maker` registers `reader`'s email, and `reader` verifies it through the API and then uses a link. */
async function reachQuestion(maker, reader) {
  const { email } = reader;
  await maker.call("auth.register", { email, password: PASSWORD });
  const token = (await reader.link("verify-email")).split("/").at(-1);
  await reader.call("auth.verifyEmail", { token });
  await reader.call("magicLink.request", { email, redirect: "/settings/sessions" });
  await reader.open(await reader.link("magic-link"));
  await reader.press("Log in");
  await reader.isOn("Did you make this account?");
}

test("whoever verified a stranger's account is asked, and reclaims it", async ({
  visitor: owner,
  newVisitor,
}) => {
  const stranger = await newVisitor();
  await reachQuestion(stranger, owner);
  await owner.checkPage();
  await owner.press("I did not sign up");
  await owner.sees("The account is yours now.");
  await stranger.open("/dashboard");
  await stranger.logIn(owner.email);
  await stranger.sees("The email or password is not right.");
});

test("whoever verified their own account on another device keeps it", async ({
  visitor: phone,
  newVisitor,
}) => {
  const laptop = await newVisitor();
  await reachQuestion(laptop, phone);
  await phone.follow("Log in to keep it");
  await phone.logIn();
  await phone.press("Yes, it is mine");
  await phone.sees("Your account stays as it is.");
  await phone.isOn("Sessions");
  await laptop.open("/dashboard");
  await laptop.isOnDashboard();
});
