import { hash } from "node:crypto";
import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { test } from "./fixtures.ts";

async function connect(user, name) {
  const post = async (path, body) => (await user.page.request.post(path, body)).json();
  const [redirect_uri, code_verifier] = ["https://assistant.example/callback", "v".repeat(43)];
  const { client_id } = await post("/oauth/register", {
    data: { client_name: name, redirect_uris: [redirect_uri], token_endpoint_auth_method: "none" },
  });
  const query = `?${new URLSearchParams({
    response_type: "code",
    client_id,
    redirect_uri,
    code_challenge: hash("sha256", code_verifier, "base64url"),
    code_challenge_method: "S256",
  })}`;
  const { url } = await user.call("connectedApp.allow", { query, scopes: ["profile:read"] });
  const code = new URL(url).searchParams.get("code");
  await post("/oauth/token", {
    form: { grant_type: "authorization_code", client_id, redirect_uri, code, code_verifier },
  });
}

test("turning on two-factor says which apps it disconnects, and the activity names one that is revoked", async ({
  user,
}) => {
  const listApps = () => user.api.connectedApp.list.query();
  await connect(user, "Old helper");
  await user.call("connectedApp.revoke", { id: (await listApps())[0].id });
  await user.open("/settings/activity");
  await user.sees(/App disconnected\s*Old helper/);

  await connect(user, "Helper");
  await user.open("/settings/two-factor");
  await user.press("Set up");
  await user.sees("Turning it on ends, for good:Connected app “Helper”");
  const phone = new TOTP({ secret: await user.page.getByRole("code").innerText() });
  await user.submit({ Code: phone.generate() }, "Turn on");
  expect(await listApps()).toEqual([]);
  await expect
    .poll(() => user.mail("Your security settings have changed"))
    .toMatch(/turned on[^]*\n- App connected/);
  await user.open("/settings/account");
  await expect(user.page.getByRole("main")).not.toContainText("Helper");
});
