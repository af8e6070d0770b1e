import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

const makeKey = (user, name) => user.call("apiKey.create", { name, scopes: ["profile:read"] });

async function turnOn(user) {
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  await user.call("twoFactor.confirm", { code: phone.generate() });
}

test("each of an admin's acts lists what this user loses, and so does its email", async ({
  user: admin,
  visitor: ann,
  server,
}) => {
  await ann.signUp();
  await server.query("insert into admins select id from identities where email = ?", admin.email);
  const page = `/admin/users/${(await ann.api.auth.session.query()).user.id}`;
  const listed = admin.page.locator("details[open] li");
  async function prepare(act) {
    await makeKey(ann, "Bot");
    await admin.open(page);
    await admin.unfold(act);
  }
  const logIn = () => ann.call("auth.login", { email: ann.email, password: PASSWORD });

  await turnOn(ann);
  await ann.call("twoFactor.regenerateRecoveryCodes");
  await ann.call("twoFactor.disable");
  await ann.call("apiKey.revoke", { keyId: (await makeKey(ann, "Old bot")).id });
  await admin.open(page);
  await admin.sees(/API key revoked\s*Old bot/);
  await expect(admin.page.getByRole("main")).not.toContainText(/New recovery codes|Clear second/);
  await ann.open(
    await ann
      .call("auth.requestPasswordReset", { email: ann.email })
      .then(() => ann.link("reset-password")),
  );
  await ann.isOn("Choose a new password");
  await expect(ann.page.getByRole("main")).not.toContainText("recovery codes");

  await turnOn(ann);
  await prepare("Clear second factor…");
  await expect(listed).toHaveCount(4);
  for (const text of ["1 session", "API key “Bot”", "authenticator app", "Recovery codes"])
    await expect(listed.filter({ hasText: text })).toHaveCount(1);
  await admin.checkPage();
  await admin.submit({ "Why it is cleared": "Ticket 12" }, "Yes, clear it");
  await admin.sees("The second factor is cleared.");
  const cleared = await ann.mail("Your second factor was cleared");
  expect(cleared).toContain("- API key");
  expect(cleared).not.toMatch(/passkey/i);

  await logIn();
  await prepare("End all sessions…");
  await expect(listed).toHaveText(["1 session", "API key “Bot”"]);
  await admin.press("Yes, end them");
  expect(await ann.mail("You were logged out everywhere")).toContain("- API key");

  await logIn();
  await prepare("Ban user…");
  await expect(listed).toHaveText(["1 session", "API key “Bot”"]);
  await admin.press("Yes, ban");
  await admin.sees("Give a reason.");
  await admin.submit({ Reason: "Spam" }, "Yes, ban");
  expect(await ann.mail("Your account has been suspended")).toContain("- API key");
});
