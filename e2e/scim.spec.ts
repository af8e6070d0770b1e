import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";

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
  await user.sees("is taken.");
  await user.checkPage();
  await expect.poll(async () => (await ann.open(`/orgs/${slug}/activity`)).status()).toBe(200);

  await send("PATCH", `/Users/${id}`, {
    Operations: [{ op: "Replace", path: "active", value: "False" }],
  });
  expect((await ann.open(`/orgs/${slug}`)).status()).toBe(404);
  await user.follow("Activity");
  await user.sees("made the group <b>Leads give the role admin");
  await user.sees(`created the SCIM token ${token.slice(0, 16)}`);
  await user.sees(`The directory removed ${ann.email}`);
});
