import { test } from "./fixtures.ts";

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
  await admin.submit({ Reason: "Spam" }, "Ban user");
  await admin.sees("The user is banned.");
  await admin.checkPage();

  await user.follow("Settings");
  await user.logIn();
  await user.sees("This account has been suspended.");
});
