import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("make a key, use it, and revoke it along with a reset", async ({ user, visitor }) => {
  await user.open("/settings/api-keys");
  await user.submit({ Name: "Backups" }, "Create API key");
  await expect(user.field("Read your profile")).toHaveAccessibleDescription(/Choose at least one/);
  await expect(user.page.getByRole("alert")).toHaveCount(1);
  await user.checkPage();
  await user.field("Read your profile").check();
  await user.press("Create API key");
  await user.checkPage();
  const command = await user.page.getByText(/^curl /).textContent();
  const [, url, Authorization] = /^curl (\S+) -H "Authorization: (.+)"$/.exec(command);
  const status = async () => (await fetch(url, { headers: { Authorization } })).status;
  expect(await status()).toBe(200);
  await user.follow("Done");
  await expect(user.page.getByRole("main")).not.toContainText(Authorization.slice(7));

  await visitor.call("auth.requestPasswordReset", { email: user.email });
  await visitor.open(await user.link("reset-password"));
  await visitor.sees("Backups");
  await visitor.submit({ "New password": "Recovered1" }, "Reset password");
  await visitor.isOn("Log in");
  expect(await status()).toBe(401);
});

test("a reset keeps the key that is ticked, and revokes one made while its page was open", async ({
  user,
  visitor,
  server,
}) => {
  const makeKey = async (name) =>
    (await user.call("apiKey.create", { name, scopes: ["profile:read"] })).key;
  const status = async (key) =>
    (
      await fetch(`${server.url}/api/trpc/profile.get`, {
        headers: { Authorization: `Bearer ${key}` },
      })
    ).status;
  const own = await makeKey("Backups");
  await visitor.call("auth.requestPasswordReset", { email: user.email });
  await visitor.open(await user.link("reset-password"));
  await visitor.checkPage();
  const intruders = await makeKey("Spy");
  await visitor.field("API key “Backups”").check();
  await visitor.submit({ "New password": "Recovered1" }, "Reset password");
  await visitor.isOn("Log in");
  expect([await status(own), await status(intruders)]).toEqual([200, 401]);
});

test("every ticked scope outlasts a rejected form and the sudo prompt", async ({
  user,
  server,
}) => {
  const boxes = user.page.getByRole("checkbox");
  await user.open("/settings/api-keys");
  for (const at of [0, 1]) await boxes.nth(at).check();
  await server.query("update sessions set authenticated_at = 0");
  await user.press("Create API key");
  await user.submit({ "Your password": "Wrong" }, "Confirm and continue");
  await user.submit({ "Your password": PASSWORD }, "Confirm and continue");
  await expect(user.field("Name")).toHaveAttribute("aria-invalid", "true");
  await expect(user.page.getByRole("checkbox", { checked: true })).toHaveCount(2);
  await user.submit({ Name: "Backups" }, "Create API key");
  await user.sees("profile:read profile:write");
});
