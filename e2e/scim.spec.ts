import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { createTeam, mailTo } from "./orgs-team.ts";

test("an owner connects a directory, maps a group, and sees a leaver go", async ({
  user,
  newVisitor,
}) => {
  const { id: orgId, slug } = await user.call("org.create", { name: "Acme" });
  const ann = await (await newVisitor()).signUp();
  await user.call("invitation.create", { orgId, email: ann.email, role: "MEMBER" });
  await ann.call("invitation.accept", { token: (await ann.link("invitations")).split("/").at(-1) });
  await user.open(`/orgs/${slug}`);
  await user.follow("Directory");
  await user.press("Create a token");
  await user.sees("Copy this token now");
  const [url, token] = await user.page.locator("dd code").allTextContents();
  const send = (method, path, body) =>
    fetch(url + path, {
      method,
      headers: { Authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    }).then((it) => it.json());
  const { id } = await send("POST", "/Users", { userName: ann.email });
  await send("POST", "/Users", { userName: ann.email });
  await send("POST", "/Groups", { displayName: "<b>Leads", members: [{ value: id }] });

  await user.follow("Done");
  await expect(user.page.getByRole("main")).not.toContainText(token);
  await user.field("Role of <b>Leads").selectOption("ADMIN");
  await user.press("Save the role of <b>Leads");
  await user.sees("The group “<b>Leads” now gives the role of admin.");
  await user.press("Save the role of <b>Leads");
  await user.sees("You chose no new role for “<b>Leads”");
  await user.sees("is taken.");
  await user.checkPage();
  await expect.poll(async () => (await ann.open(`/orgs/${slug}/activity`)).status()).toBe(200);
  await user.field("Role of <b>Leads").selectOption("VIEWER");
  await user.press("Save the role of <b>Leads");
  await user.sees("1 member will get a lower role");
  await user.checkPage();
  await user.press("Yes, change it");
  await user.sees("now gives the role of viewer.");
  await user.follow("Members");
  await user.sees("This organisation has a directory.");

  await send("PATCH", `/Users/${id}`, {
    Operations: [{ op: "Replace", path: "active", value: "False" }],
  });
  expect((await ann.open(`/orgs/${slug}`)).status()).toBe(404);
  await user.follow("Activity");
  await user.sees("made the group <b>Leads give the role admin");
  await user.sees(`created the SCIM token ${token.slice(0, 16)}`);
  await user.sees(`The directory removed ${ann.email}`);
});

test("a token's maker is told that it ends when they leave, and its new owner revokes it", async ({
  user,
  newVisitor,
  server,
}) => {
  const { orgId, add } = await createTeam(user, newVisitor);
  const bob = await add("OWNER");
  await user.call("scim.createToken", { orgId });
  await user.open(`/orgs/${orgId}/settings`);
  await user.unfold("Leave this organisation");
  await expect(user.page.locator("details[open] li")).toHaveText([/^1 SCIM token/]);
  await user.press("Yes, leave it");
  await expect.poll(mailTo(server, user)).toMatch(/You have left “Acme”.*1 SCIM token/s);
  await expect.poll(mailTo(server, bob)).toMatch(/created a SCIM token.*“Acme”/s);

  await bob.open(`/orgs/${orgId}/directory`);
  await bob.unfold("Revoke cruz_scim_");
  await bob.sees(/Revoke the token cruz_scim_\w+…\?.*It is the last one/);
  await bob.press("Yes, revoke it");
  await bob.sees("The token is revoked.");
});
