import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("an admin bans a signed-in user, who is out on their next page", async ({
  user,
  newVisitor,
  server,
}) => {
  await user.open("/admin");
  await user.isOn("You cannot open this page");
  await user.open("/dashboard");

  const admin = await (await newVisitor()).signUp("Boss");
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  await admin.open("/admin/jobs");
  await admin.checkPage();
  await admin.follow("Users");
  await admin.submit({ "Email starts with": user.email.slice(0, 6) }, "Search");
  await admin.checkPage();
  await admin.follow(user.email);
  await admin.unfold("Ban user…");
  await admin.submit({ Reason: "Spam" }, "Yes, ban");
  await admin.sees("The user is banned.");
  await admin.sees(/Banned for\s*Spam/);
  await admin.checkPage();

  await user.follow("Settings");
  await user.logIn();
  await user.sees("This account has been suspended.");
});

test("an admin erases a squatter, and is offered only what has something to do", async ({
  user: admin,
  visitor: squatter,
  newVisitor,
  server,
}) => {
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const { user } = await squatter.call("auth.register", {
    email: squatter.email,
    password: PASSWORD,
  });
  await admin.open(`/admin/users/${user.id}`);
  await admin.sees("A ban blocks its real owner too.");
  await admin.unfold("Erase this account…");
  await admin.press("Yes, erase it now");
  await admin.sees("its email address is free");

  const ann = await (await newVisitor()).signUp();
  await admin.open(`/admin?query=${ann.email}`);
  await admin.follow(ann.email);
  await admin.unfold("End all sessions…");
  await ann.call("auth.logout");
  await admin.press("Yes, end them");
  await admin.sees("nothing was ended");
  const main = admin.page.getByRole("main");
  await expect(main).not.toContainText(/End all sessions|Clear second factor/);

  await admin.open(`/admin?query=${admin.email}`);
  await main.getByRole("link", { name: admin.email }).click();
  await admin.isOn(admin.email);
  await expect(main).not.toContainText(/Ban user|Start impersonating/);
});

test("an impersonation's cookies outlive the browser only if the admin's own would", async ({
  user: admin,
  visitor: ann,
  server,
}) => {
  await ann.signUp();
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const { user } = await ann.api.auth.session.query();
  for (const rememberMe of [false, true]) {
    await admin.call("auth.login", { email: admin.email, password: PASSWORD, rememberMe });
    await admin.open(`/admin/users/${user.id}`);
    await admin.submit({ "Why you need to": "Ticket" }, "Start impersonating");
    await admin.isOnDashboard();
    const cookies = (await admin.page.context().cookies()).filter((it) =>
      it.name.endsWith("_session"),
    );
    expect(cookies.map((it) => it.expires > 0)).toEqual([rememberMe, rememberMe]);
    await admin.press("Back to your own account");
  }
});

test("impersonating shows a banner on every page, with a way back", async ({
  user,
  newVisitor,
  server,
}) => {
  const ann = await (await newVisitor()).signUp();
  await server.query("insert into admins select id from identities where email = ?", user.email);
  const [{ id }] = await server.query("select id from identities where email = ?", ann.email);
  await user.open(`/admin/users/${id}`);
  await user.submit({ "Why you need to": "Ticket" }, "Start impersonating");
  const banner = user.page.getByRole("complementary");
  await expect(banner).toContainText(ann.email);
  await user.call("profile.update", { name: "Fixed" });
  await user.page.request.post("/api/trpc/account.delete", { data: {} });
  await user.open("/settings/activity");
  await user.sees(/was rejected\s*Account settings.*changed the profile, as you/);
  await user.checkPage();
  await user.open("/auth/login?again");
  await user.press("Back to your own account");
  await user.isOn(ann.email);
  await expect(banner).toHaveCount(0);

  await user.submit({ "Why you need to": "Again" }, "Start impersonating");
  await expect(banner).toContainText(ann.email);
  await ann.open("/settings/sessions");
  await ann.press(/^Revoke.*An administrator/);
  await user.follow("Settings");
  await user.isOn("Log in");
  await user.press("Back to your own account");
  await expect(user.page).toHaveURL(/\/admin$/);
});

test("an admin restores an earlier email", async ({ user: admin, visitor: ann, server }) => {
  await ann.signUp();
  await ann.moveTo(`thief-${ann.email}`);
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  await admin.open(`/admin?query=thief-${ann.email}`);
  await admin.follow(`thief-${ann.email}`);
  await admin.checkPage();
  await admin.unfold("Restore an earlier email…");
  await admin.sees(/ends, for good:\s*Password\s*1 session/);
  await admin.submit({ "Why it is restored": "Taken over" }, "Yes, restore it");
  await admin.isOn(ann.email);
  await ann.open(await ann.link("reset-password"));
  await ann.isOn("Choose a new password");
});

test("logging out while impersonating ends the admin's own session too", async ({
  user: admin,
  visitor: ann,
  server,
}) => {
  await ann.signUp();
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const [{ id: userId }] = await server.query(
    "select id from identities where email = ?",
    ann.email,
  );
  await admin.call("admin.impersonate", { userId, reason: "Ticket" });
  await admin.open("/dashboard");
  await admin.press("Log out");
  await admin.isOn("Log in");
  const left = "select 1 from sessions join identities on identities.id = user_id where email = ?";
  expect(await server.query(left, admin.email)).toEqual([]);
});
