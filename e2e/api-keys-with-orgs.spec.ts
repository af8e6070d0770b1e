import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { createTeam, mailTo } from "./orgs-team.ts";

test("a key is offered only scopes that work, its sample works, and its end is announced", async ({
  user,
  newVisitor,
  server,
}) => {
  const { orgId } = await createTeam(user, newVisitor);
  async function runSample() {
    const command = await user.page.getByText(/^curl /).textContent();
    const url = new URL(command.split(" ")[1]);
    const input = /'input=(.*)'/.exec(command)?.[1];
    if (input) url.searchParams.set("input", input);
    const headers = [...command.matchAll(/-H "(.+?): (.+?)"/g)].map((it) => it.slice(1));
    const body = /-d '(.*?)'/.exec(command)?.[1];
    expect((await fetch(url, { headers, ...(body && { method: "POST", body }) })).status).toBe(200);
    await user.follow("Done");
  }
  await user.open("/settings/api-keys");
  await user.field("Read your profile").check();
  await user.field("Works in").selectOption("Acme");
  await expect(user.field("Read your profile")).toBeHidden();
  await user.submit({ Name: "Limited" }, "Create API key");
  await user.sees("Choose something that it may do there");
  await user.field("Read their members").check();
  await user.press("Create API key");
  await runSample();
  await expect(user.page.getByRole("listitem").filter({ hasText: "Limited" })).not.toContainText(
    "profile:read",
  );
  for (const scope of ["Read their members", "Change your profile"]) {
    await user.field(scope).check();
    await user.submit({ Name: scope }, "Create API key");
    await runSample();
  }
  await user.unfold("Revoke Change your profile");
  await user.sees("Revoke “Change your profile”?");
  await user.press("Yes, revoke it");
  await user.sees("The API key is revoked.");

  await user.open(`/orgs/${orgId}/settings`);
  await user.unfold("Delete this organisation");
  await expect(user.page.locator("details[open] li")).toHaveText([
    "1 API key limited to the organisation",
  ]);
  await user.press("Yes, delete it");
  await expect.poll(mailTo(server, user)).toContain("stopped working with it: 1 API key limited");
});
