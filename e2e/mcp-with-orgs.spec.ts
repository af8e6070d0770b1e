import { hash } from "node:crypto";
import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";

test("an assistant that is limited to an organisation gets only scopes that work there", async ({
  user,
  server,
}) => {
  const { id: orgId } = await user.call("org.create", { name: "Acme" });
  const urls = await (await fetch(`${server.url}/.well-known/oauth-authorization-server`)).json();
  const [redirect_uri, code_verifier] = [`${server.url}/robots.txt`, "v".repeat(43)];
  const registered = await user.page.request.post(urls.registration_endpoint, {
    data: {
      client_name: "Helper",
      redirect_uris: [redirect_uri],
      token_endpoint_auth_method: "none",
    },
  });
  const { client_id } = await registered.json();
  const request = {
    client_id,
    response_type: "code",
    code_challenge: hash("sha256", code_verifier, "base64url"),
    code_challenge_method: "S256",
  };
  const ask = (scope) =>
    user.open(`${urls.authorization_endpoint}?${new URLSearchParams({ ...request, scope })}`);
  const limit = user.field("Organisations that it may act in");
  await ask("profile:read");
  await user.isOn("Connect an app?");
  await expect(limit).toHaveCount(0);

  await ask("profile:read org:read");
  await limit.selectOption("Acme");
  await expect(user.field("Read your profile")).toBeHidden();
  await user.field("Read your organisations").uncheck();
  await user.press("Allow");
  await user.sees("Choose something that it may do there");
  await user.field("Read your organisations").check();
  await user.page.getByRole("button", { name: "Allow" }).click();
  await user.page.waitForURL(/code=/);
  const code = new URL(user.page.url()).searchParams.get("code");
  const tokens = await user.page.request.post(urls.token_endpoint, {
    form: { grant_type: "authorization_code", client_id, code, code_verifier, redirect_uri },
  });
  expect((await tokens.json()).scope).toBe("org:read");

  await user.open(`/orgs/${orgId}/settings`);
  await user.unfold("Delete this organisation");
  await expect(user.page.locator("details[open] li")).toHaveText([/^1 connected app/]);
});
