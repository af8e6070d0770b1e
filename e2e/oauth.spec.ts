import { expect } from "@playwright/test";
import { startGithub } from "#test/services/github.ts";
import { startOidc } from "#test/services/oidc.ts";
import { providerVars } from "#test/services/providers.ts";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test.use({
  async vars({}, provide) {
    const [oidc, github] = [await startOidc(), await startGithub()];
    await provide({
      ...providerVars(oidc.url, github.url),
      REGISTRATION_INVITE_CODE: "open-sesame",
    });
    for (const service of [oidc, github]) service.close();
  },
});

test("sign up with one provider, connect another, and disconnect the first", async ({
  visitor,
}) => {
  const { page } = visitor;
  const click = (name) => page.getByRole("button", { name }).click();
  async function atProvider(button, answer = "Allow") {
    await click(button);
    await visitor.field("Provider email").fill(visitor.email);
    await visitor.press(answer);
  }

  await visitor.open("/auth/login");
  await visitor.checkPage();
  await atProvider("Continue with GitHub", "Deny");
  await visitor.sees("The login was cancelled at GitHub.");
  await visitor.follow("Go back");
  await atProvider("Continue with GitHub");
  await visitor.checkPage();
  await visitor.field("Invite code").fill("open-sesame");
  await atProvider("Continue");
  await visitor.isOnDashboard();

  await visitor.open("/settings/connections");
  await atProvider("Connect Acme ID");
  await visitor.sees("Acme ID is connected.");
  await visitor.checkPage();
  await visitor.unfold("Disconnect GitHub");
  await visitor.press("Yes, disconnect");
  await visitor.press("Log out");

  await visitor.open("/settings/security");
  // The provider remembers them, so it asks nothing.
  await click("Continue with Acme ID");
  await visitor.isOn("Security");
  await visitor.sees("Acme ID");
});

test("of two tabs at a provider the first can finish, and Back then goes on to the app", async ({
  visitor,
}) => {
  const { page } = visitor;
  const other = await page.context().newPage();
  for (const [tab, path] of [
    [page, "/settings/activity"],
    [other, "/settings/sessions"],
  ]) {
    await tab.goto(`/auth/register?invite=open-sesame&redirect=${path}`);
    await tab.getByRole("button", { name: "Continue with GitHub" }).click();
    await tab.getByLabel("Provider email").fill(visitor.email);
  }
  await visitor.press("Allow");
  await visitor.isOn("Activity");
  await page.goBack();
  await visitor.submit({ "Provider email": visitor.email }, "Allow");
  await visitor.isOnDashboard();
  await visitor.sees("That step was already finished");
});

test("a user with only a provider re-authenticates there", async ({ visitor }) => {
  const click = (name = "Continue with Acme ID") =>
    visitor.page.getByRole("button", { name }).click();
  async function atProvider() {
    await click();
    await visitor.field("Provider email").fill(visitor.email);
    await visitor.press("Allow");
  }
  await visitor.open("/auth/login");
  await atProvider();
  await visitor.field("Invite code").fill("open-sesame");
  await click("Continue");
  await visitor.isOnDashboard();
  await visitor.press("Log out");
  await click();
  await visitor.isOnDashboard();

  await visitor.open("/settings/account");
  await visitor.submit({ "New email": `new-${visitor.email}` }, "Change email");
  await expect(visitor.field("Your password")).toHaveCount(0);
  await atProvider();
  await visitor.sees("To finish, press “Change email” again.");
  await visitor.press("Change email");
  await visitor.link("change-email", `new-${visitor.email}`);
});

test("another GitHub account does not confirm that it is you, and the right one then does", async ({
  visitor,
  server,
}) => {
  async function atGithub(email) {
    await visitor.page.getByRole("button", { name: "Continue with GitHub" }).click();
    await visitor.submit({ "Provider email": email }, "Allow");
  }
  const changeEmail = () => visitor.submit({ "New email": `new-${visitor.email}` }, "Change email");
  await visitor.open("/auth/register?invite=open-sesame");
  await atGithub(visitor.email);
  await visitor.isOnDashboard();
  await server.query("update sessions set authenticated_at = 0");
  await visitor.open("/settings/account");
  await changeEmail();
  await atGithub(`other-${visitor.email}`);
  await visitor.sees("That is not the account that you are logged in as.");
  await visitor.checkPage();

  await visitor.follow("Try again");
  await visitor.isOn("Confirm that it is you");
  await atGithub(visitor.email);
  await changeEmail();
  await visitor.link("change-email", `new-${visitor.email}`);
});

test("whoever cancels at a provider or stays too long is told, and keeps their place", async ({
  visitor,
}) => {
  const { page } = visitor;
  async function atGithub(button, answer) {
    await page.getByRole("button", { name: button }).click();
    await visitor.field("Provider email").fill(visitor.email);
    // As the browser does after ten minutes.
    if (answer === "late") await page.context().clearCookies({ name: "cruz_oauth" });
    await visitor.press(answer === "Deny" ? "Deny" : "Allow");
  }
  async function failTwice(path, button) {
    await visitor.open(path);
    for (const [answer, text] of [
      ["Deny", "cancelled at GitHub"],
      ["late", "has expired"],
    ]) {
      await atGithub(button, answer);
      await visitor.sees(text);
      await visitor.follow("Go back");
      await expect(page).toHaveURL(path);
    }
  }
  const arrival = { redirect: "/settings/activity", email: visitor.email };
  const query = new URLSearchParams(arrival);
  await failTwice(`/auth/register?${query}&invite=open-sesame`, "Continue with GitHub");
  await visitor.call("auth.register", {
    ...arrival,
    password: PASSWORD,
    inviteCode: "open-sesame",
  });
  const token = (await visitor.link("verify-email")).split(/[/?]/).at(-2);
  await visitor.call("auth.verifyEmail", { token });
  await failTwice("/settings/connections", "Connect GitHub");
  await failTwice(`/auth/login?again=&${query}`, "Continue with GitHub");
});

test("a provider warns before it reclaims an unverified account, and a password login keeps it", async ({
  visitor,
}) => {
  const login = { email: visitor.email, password: PASSWORD };
  await visitor.call("auth.register", { ...login, inviteCode: "open-sesame" });
  await visitor.call("auth.logout");
  await visitor.open("/settings/activity");
  await visitor.page.getByRole("button", { name: "Continue with GitHub" }).click();
  await visitor.submit({ "Provider email": visitor.email }, "Allow");
  await visitor.sees("never verified");
  await visitor.checkPage();
  await visitor.follow(/^Did you make it/);
  await visitor.submit({ Password: PASSWORD }, "Log in");
  await visitor.isOn("Finish logging in");
  await visitor.press("Log in");
  await visitor.isOn("Activity");
  await visitor.call("auth.login", login);
  await visitor.open("/auth/oauth/github/finish");
  await visitor.sees("has expired");
});
