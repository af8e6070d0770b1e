import { text } from "node:stream/consumers";
import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("two-factor is turned on, asked for at login, and turned off", async ({ user }) => {
  await user.open("/settings/security");
  await user.follow("Manage two-factor authentication");
  await user.press("Set up");
  const phone = new TOTP({ secret: await user.page.getByRole("code").innerText() });
  await expect(user.page.getByRole("link", { name: "Open in an app" })).toHaveAttribute(
    "href",
    new RegExp(`^otpauth://totp/.*secret=${phone.secret.base32}`),
  );
  await user.submit({ Code: "000" }, "Turn on");
  await user.sees("That code is not right");
  await user.checkPage();
  await user.submit({ Code: phone.generate() }, "Turn on");
  const recoveryCode = await user.page.getByRole("listitem").first().innerText();
  await user.checkPage();

  for (const Code of [phone.generate({ timestamp: Date.now() + 30_000 }), recoveryCode]) {
    await user.press("Log out");
    await user.open("/settings/two-factor");
    await user.logIn();
    if (Code === recoveryCode) await user.checkPage();
    await user.submit({ Code }, "Verify");
  }
  await user.sees("Recovery codes left: 9");
  await user.unfold("Turn off…");
  await user.press("Yes, turn it off");
  await user.sees("Two-factor authentication is off.");
});

test("turning it off later takes a code, and not the password", async ({ user, server }) => {
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  const { recoveryCodes } = await user.call("twoFactor.confirm", { code: phone.generate() });
  await server.query("update sessions set second_factor_at = 0");
  await user.open("/settings/two-factor");
  await user.unfold("Turn off…");
  await user.press("Yes, turn it off");
  await user.submit({ "Your code": "000000" }, "Confirm and continue");
  await user.sees("That code is not right");
  await expect(user.field("Your password")).toBeHidden();
  await user.checkPage();
  await user.submit({ "Your code": recoveryCodes[0] }, "Confirm and continue");
  await user.sees("Two-factor authentication is off.");
});

test("recovery codes stay through a reload and a change of window, and can be downloaded", async ({
  user,
}) => {
  const { page } = user;
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  await user.call("twoFactor.confirm", { code: phone.generate() });
  await user.open("/settings/two-factor");
  await user.unfold("Make new recovery codes…");
  await user.press("Yes, make new codes");
  await expect(page.getByRole("listitem")).toHaveCount(10);
  const codes = await page.getByRole("listitem").allInnerTexts();
  await page.reload();
  await page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download" }).click();
  expect(await text(await (await download).createReadStream())).toBe(codes.join("\n"));
  if (user.hasJavaScript) {
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await user.press("Copy");
    await expect
      .poll(() => page.evaluate(() => navigator.clipboard.readText()))
      .toBe(codes.join("\n"));
  }
  await expect(page.getByRole("listitem")).toHaveText(codes);
  await user.call("auth.reauthenticate", { code: codes[0] });
  await user.follow("Done");
  await expect(page.getByRole("listitem")).toHaveCount(0);
});

test("a code in Persian digits, from a login with a slash, ends where it was going, and Back goes on", async ({
  user,
  visitor,
}) => {
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  await user.call("twoFactor.confirm", { code: phone.generate() });
  await visitor.open("/auth/login/?redirect=%2Fsettings%2Factivity");
  await visitor.logIn(user.email);
  const code = phone.generate({ timestamp: Date.now() + 30_000 });
  const Code = code.replace(/\d/g, (digit, at) => (at % 2 ? "۰۱۲۳۴۵۶۷۸۹" : "٠١٢٣٤٥٦٧٨٩")[digit]);
  await visitor.submit({ Code }, "Verify");
  await visitor.isOn("Activity");
  await visitor.page.goBack();
  await expect(visitor.page).toHaveURL("/settings/activity");
});

test("an expired challenge leads back to the login form, which says so and has lost nothing", async ({
  user,
  visitor,
  server,
}) => {
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  await user.call("twoFactor.confirm", { code: phone.generate() });
  const enterCode = () =>
    visitor.submit({ Code: phone.generate({ timestamp: Date.now() + 30_000 }) }, "Verify");
  await visitor.open("/settings/activity");
  await visitor.logIn(user.email);
  await visitor.isOn("Enter your code");
  const challenge = visitor.page.url();
  await server.query("update two_factor_challenges set expires_at = 0");
  await enterCode();
  await visitor.sees("That login expired");
  await visitor.open(challenge);
  await visitor.sees("That login expired");
  await visitor.submit({ Password: PASSWORD }, "Log in");
  await enterCode();
  await visitor.isOn("Activity");
});

test("an old inbox cannot undo a move without the second factor", async ({ user, visitor }) => {
  const { secret } = await user.call("twoFactor.begin");
  const { recoveryCodes } = await user.call("twoFactor.confirm", {
    code: new TOTP({ secret }).generate(),
  });
  await user.moveTo(`private-${user.email}`);
  await visitor.open(await user.link("undo"));
  await visitor.submit({ "New password": "Recovered1" }, "Undo and set password");
  await visitor.sees("Enter a code to go on.");
  await visitor.checkPage();
  await visitor.submit(
    { "New password": "Recovered1", "Two-factor code": recoveryCodes[0] },
    "Undo and set password",
  );
  await visitor.sees("Your account is recovered.");
});

test("a setup outlasts a wrong code and the sudo prompt, and no copy of the cookies reads its key", async ({
  user,
  visitor: thief,
  server,
}) => {
  const leaveSudoMode = () => server.query("update sessions set authenticated_at = 0");
  await leaveSudoMode();
  await user.open("/settings/two-factor");
  await user.press("Set up");
  await user.submit({ "Your password": PASSWORD }, "Confirm and continue");
  const key = user.page.getByRole("code");
  const secret = await key.innerText();

  await thief.page.context().addCookies(await user.page.context().cookies());
  for (const path of [user.page.url(), "/settings/two-factor.data", "/api/trpc/twoFactor.status"]) {
    const response = await thief.page.request.get(path);
    expect([response.status(), (await response.text()).includes(secret)]).toEqual([200, false]);
  }

  await user.page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
  await user.submit({ Code: "000" }, "Turn on");
  await expect(user.field("Code")).toHaveAccessibleDescription(/That code is not right/);
  await leaveSudoMode();
  const late = new TOTP({ secret }).generate({ timestamp: Date.now() - 120_000 });
  await user.submit({ Code: late }, "Turn on");
  await user.sees("To go on with “Turn on”");
  await user.press("Cancel");
  await expect(key).toHaveText(secret);
  await user.press("Turn on");
  await user.submit({ "Your password": PASSWORD }, "Confirm and continue");
  await expect(user.field("Code")).toHaveAccessibleDescription(/That code is not right/);
  await expect(key).toHaveText(secret);
  await user.submit({ Code: new TOTP({ secret }).generate() }, "Turn on");
  await user.sees("Save your recovery codes");
});

test("a setup can be started again, and finished after its page was closed", async ({ user }) => {
  await user.open("/settings/two-factor");
  await user.press("Set up");
  const key = user.page.getByRole("code");
  const first = await key.innerText();
  await user.press("Start again with a new key");
  await expect(key).not.toHaveText(first);
  const phone = new TOTP({ secret: await key.innerText() });
  await user.open("/settings/two-factor");
  await user.sees("Finish setting up");
  await expect(key).toHaveCount(0);
  await user.checkPage();
  await user.submit({ Code: phone.generate() }, "Turn on");
  await user.sees("Save your recovery codes");
});

test("making new recovery codes warns first, and resets the Copy button", async ({ user }) => {
  const { page } = user;
  await user.open("/settings/two-factor");
  await user.press("Set up");
  const phone = new TOTP({ secret: await page.getByRole("code").innerText() });
  await user.submit({ Code: phone.generate() }, "Turn on");
  const old = await page.getByRole("listitem").first().innerText();
  if (user.hasJavaScript) {
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await user.press("Copy");
    await user.sees("Copied");
  }
  const warning = page.getByText("Your current recovery codes will stop working");
  await user.unfold("Make new recovery codes…");
  await expect(warning).toBeVisible();
  await user.checkPage();
  await user.press("Yes, make new codes");
  await expect(page.getByRole("main")).not.toContainText(old);
  await expect(warning).toBeHidden();
  await expect(page.getByRole("main")).not.toContainText("Copied");
});

test("a new password is asked for again after the prompt, and not called missing", async ({
  user,
  server,
}) => {
  const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
  const { recoveryCodes } = await user.call("twoFactor.confirm", { code: phone.generate() });
  await server.query("update identities set password_hash = null where email = ?", user.email);
  await server.query("update sessions set second_factor_at = 0");
  await user.open("/settings/security");
  await user.submit({ "New password": "NewSecret2" }, "Set password");
  await user.submit({ "Your code": recoveryCodes[0] }, "Confirm and continue");
  await expect(user.field("New password")).toHaveAccessibleDescription(/Now type this again/);
  await user.submit({ "New password": "NewSecret2" }, "Set password");
  await user.sees("Your password is set.");
});

test("a stale tab cannot turn it off twice, and a reset then leaves the second setup whole", async ({
  user,
}) => {
  async function turnOn() {
    const phone = new TOTP({ secret: (await user.call("twoFactor.begin")).secret });
    return (await user.call("twoFactor.confirm", { code: phone.generate() })).recoveryCodes;
  }
  await turnOn();
  await user.call("twoFactor.regenerateRecoveryCodes");
  await user.open("/settings/two-factor");
  await user.call("twoFactor.disable");
  await user.unfold("Turn off…");
  await user.press("Yes, turn it off");
  await user.sees("is not on, so nothing was changed");

  const [Code] = await turnOn();
  await user.call("auth.requestPasswordReset", { email: user.email });
  await user.open(await user.link("reset-password"));
  await user.isOn("Choose a new password");
  await expect(user.page.getByRole("main")).not.toContainText(/recovery codes/i);
  await user.submit({ "New password": "NewSecret2" }, "Reset password");
  await user.logIn(user.email, "NewSecret2");
  await user.submit({ Code }, "Verify");
  await user.isOnDashboard();
});
