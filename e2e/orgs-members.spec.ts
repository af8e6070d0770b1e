import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { createTeam, mailTo } from "./orgs-team.ts";
import { PASSWORD } from "./visitor.ts";

test("a role's form shows what is stored, and a stale one changes nothing", async ({
  user,
  newVisitor,
}) => {
  const { orgId, add } = await createTeam(user, newVisitor);
  const [bob, cy] = [await add("MEMBER"), await add("MEMBER")];
  const roleOf = ({ email }) => user.field(`Role of ${email}`);
  await user.open(`/orgs/${orgId}/members`);
  await user.sees(/admin.*all that the role of member may, and also .*remove members/);
  await roleOf(bob).selectOption("ADMIN");
  await roleOf(cy).selectOption("VIEWER");
  await user.press(`Save the role of ${bob.email}`);
  await user.sees(`${bob.email} now has the role of admin.`);
  await expect(roleOf(cy)).toHaveValue("MEMBER");

  await bob.call("member.updateRole", { orgId, userId: cy.id, role: "ADMIN" });
  await roleOf(cy).selectOption("VIEWER");
  await user.press(`Save the role of ${cy.email}`);
  await user.sees("Someone else has just changed that role");
  await expect(roleOf(cy)).toHaveValue("ADMIN");
  await bob.call("member.updateRole", { orgId, userId: cy.id, role: "VIEWER" });
  await user.press(`Save the role of ${cy.email}`);
  await user.sees(`Nothing was changed. ${cy.email} has the role of viewer.`);
});

test("removing a member asks first, tells them, and leaves them a way on", async ({
  user,
  newVisitor,
  server,
}) => {
  const { orgId, add, invite } = await createTeam(user, newVisitor);
  const bob = await add("ADMIN");
  const link = await invite(`friend-${bob.email}`, "VIEWER", bob);
  await user.open(`/orgs/${orgId}/members`);
  const confirm = user.page.getByRole("button", { name: "Yes, remove them" });
  await user.unfold(`Remove ${bob.email}`);
  await expect(user.page.locator("details[open]")).toContainText(
    new RegExp(`Remove ${bob.email} from Acme\\?.*1 open invitation`),
  );
  await user.checkPage();
  await user.page.locator("details[open]").getByText("Cancel").click();
  await expect(confirm).toBeHidden();
  await user.unfold(`Remove ${bob.email}`);
  await user.press("Yes, remove them");
  await user.sees(`${bob.email} is removed.`);
  await expect.poll(mailTo(server, bob)).toMatch(/removed from “Acme”.*1 open invitation/s);

  await bob.open(link);
  await bob.sees("its sender has left");
  const pages = [];
  for (const id of [crypto.randomUUID(), orgId]) {
    expect((await bob.open(`/orgs/${id}`)).status()).toBe(404);
    await bob.sees("ask its admin for an invitation");
    pages.push((await bob.page.getByRole("main").textContent()).replace(/Reference.*/, ""));
  }
  expect(pages[0]).toBe(pages[1]);
  await bob.follow("See your organisations");
  await bob.isOnDashboard();
});

test("an owner hands over, steps down and leaves, and invitations below admin stay", async ({
  user,
  newVisitor,
  visitor,
  server,
}) => {
  const { orgId, add, invite } = await createTeam(user, newVisitor);
  const bob = await add("MEMBER");
  const [kept, ended] = [
    await invite(`a-${bob.email}`, "MEMBER"),
    await invite(`b-${bob.email}`, "ADMIN"),
  ];
  async function stepDown() {
    await user.field(`Role of ${user.email}`).selectOption("VIEWER");
    await user.press(`Save the role of ${user.email}`);
    await user.sees(/your own role in Acme from owner to viewer\?.*1 open invitation/);
  }
  await user.open(`/orgs/${orgId}/members`);
  await stepDown();
  await user.press("Yes, change the role");
  await expect(user.page.getByRole("alert")).toHaveText([/Acme needs an owner/]);
  await user.checkPage();
  await user.follow("Cancel");
  await user.field(`Role of ${bob.email}`).selectOption("OWNER");
  await user.press(`Save the role of ${bob.email}`);
  await expect.poll(mailTo(server, user)).toMatch(/has become an owner.*“Acme”/s);
  await stepDown();
  await user.press("Yes, change the role");
  await expect.poll(mailTo(server, user)).toMatch(/“Acme” is now viewer.*1 open invitation/s);

  await user.follow("Organisation settings");
  await user.unfold("Leave this organisation");
  await expect(user.page.locator("details[open]")).not.toContainText("end too");
  await user.press("Yes, leave it");
  await user.isOnDashboard();
  await visitor.open(kept);
  await visitor.isOn("Join Acme");
  await visitor.open(ended);
  await visitor.sees("its sender has left the organisation or can no longer grant that role");
  await bob.open(`/orgs/${orgId}/activity`);
  await bob.sees(`The invitation of b-${bob.email} ended`);
});

test("an expired invitation can be sent again, and each dead link says why", async ({
  user,
  newVisitor,
  server,
}) => {
  const { orgId, invite } = await createTeam(user, newVisitor);
  const bob = await (await newVisitor()).signUp();
  const first = await invite(bob.email, "VIEWER");
  await server.query(
    "update invitations set expires_at = ? where org_id = ?",
    Date.now() - 1000,
    orgId,
  );
  await bob.open(first);
  await bob.sees("It has expired.");
  await bob.checkPage();
  await user.open(`/orgs/${orgId}/members`);
  await user.sees("Expired");
  await user.press(`Send again to ${bob.email}`);
  await user.sees("Pending");
  await bob.open(first);
  await bob.sees("A newer invitation has replaced it.");

  await expect.poll(() => bob.link("invitations")).not.toBe(first);
  await bob.open(await bob.link("invitations"));
  await user.unfold(`Cancel the invitation of ${bob.email}`);
  await user.press("Yes, cancel it");
  await user.sees("The invitation is cancelled.");
  await bob.press("Accept");
  await bob.sees("An admin of the organisation cancelled it.");

  const last = await invite(bob.email, "VIEWER");
  await user.open(`/orgs/${orgId}/members`);
  await bob.open(last);
  await bob.press("Accept");
  await bob.open(last);
  await bob.follow("Open Acme");
  await bob.isOn("Acme");
  await user.press(`Send again to ${bob.email}`);
  await user.sees("That invitation is no longer open.");
});

test("stale settings keep a colleague's new name, and a rejected invitation keeps its role", async ({
  user,
  newVisitor,
}) => {
  const { orgId } = await createTeam(user, newVisitor);
  await user.open(`/orgs/${orgId}/settings`);
  await user.sees("You are its only owner.");
  await expect(user.page.getByText("Leave this organisation")).toHaveCount(0);
  await user.call("org.update", { orgId, name: "Renamed" });
  await user.press("Save organisation");
  await user.sees("Nothing was changed.");
  await expect(user.field("Name")).toHaveValue("Renamed");
  await user.follow("Members");
  await user.field("Role").selectOption("VIEWER");
  await user.submit({ Email: "nobody" }, "Send invitation");
  await expect(user.field("Email")).toHaveAttribute("aria-invalid", "true");
  await expect(user.field("Role")).toHaveValue("VIEWER");
});

test("an unverified owner is led to verify before inviting, and finds an organisation that has gone", async ({
  visitor,
}) => {
  await visitor.call("auth.register", { email: visitor.email, password: PASSWORD });
  const { id: orgId } = await visitor.call("org.create", { name: "Acme" });
  await visitor.open(`/orgs/${orgId}/members`);
  await expect(visitor.field("Email")).toHaveCount(0);
  await visitor.follow("Verify your email");
  await visitor.isOn("Check your inbox");
  await visitor.open(await visitor.link("verify-email"));
  await visitor.press("Verify email");
  await expect(visitor.field("Email")).toBeVisible();

  await visitor.call("org.delete", { orgId });
  await visitor.open(`/orgs/${orgId}/members`);
  await visitor.follow("See your organisations");
  await visitor.follow("Deleted organisations");
  await visitor.sees("Acme");
});
