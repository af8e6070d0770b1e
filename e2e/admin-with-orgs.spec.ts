import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";

test("an admin names a new owner for a banned user's organisation", async ({
  user: admin,
  newVisitor,
  server,
}) => {
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const owner = await (await newVisitor()).signUp();
  await owner.call("org.create", { name: "Stranded" });
  await admin.open(`/admin?query=${owner.email}`);
  await admin.follow(owner.email);
  await admin.unfold("Ban user…");
  await admin.submit({ Reason: "Spam" }, "Yes, ban");
  await admin.follow("Name new owners for their organisations");
  await admin.checkPage();
  await admin.submit({ "Email of the new owner": admin.email }, "Make owner");
  await admin.sees("You cannot make yourself an owner.");
  const heir = await (await newVisitor()).signUp();
  await admin.submit({ "Email of the new owner": heir.email }, "Make owner");
  await admin.sees("The organisation has a new owner.");
});

test("an organisation's error page keeps the impersonation banner and the theme", async ({
  user: admin,
  newVisitor,
  server,
}) => {
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const ann = await (await newVisitor()).signUp();
  const { slug } = await ann.call("org.create", { name: "Closed" });
  await admin.open(`/admin?query=${ann.email}`);
  await admin.follow(ann.email);
  await admin.submit({ "Why you need to": "Ticket" }, "Start impersonating");
  await expect(admin.page.getByRole("complementary")).toBeVisible();
  await admin.page
    .context()
    .addCookies([{ name: "cruz_theme", value: "dark", url: admin.page.url() }]);
  await admin.open(`/orgs/not-${slug}`);
  await admin.isOn("Page not found");
  await expect(admin.page.locator("html")).toHaveClass("dark");
  await admin.checkPage();
  await admin.press("Back to your own account");
  await admin.isOn(ann.email);
});
