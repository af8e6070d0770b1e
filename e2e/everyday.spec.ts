import { randomBytes } from "node:crypto";
import { expect } from "@playwright/test";
import { newerApis } from "#test/newer-apis.ts";
import { test } from "./fixtures.ts";

test("the app works without the functions that the oldest browsers lack @js", async ({
  user,
  visitor,
}) => {
  await visitor.page.addInitScript((apis) => {
    // Playwright's own code needs these.
    for (const { owner, name } of apis.filter(
      (it) => !/^(Symbol|Iterator)$/.test(it.owner) && it.name !== "requestIdleCallback",
    ))
      for (const holder of name ? [window[owner], window[owner]?.prototype] : [window])
        if (holder) Reflect.deleteProperty(holder, name ?? owner);
  }, newerApis);
  await visitor.open("/settings/sessions");
  expect(await visitor.page.evaluate(() => "parse" in URL)).toBe(false);
  await visitor.logIn(user.email);
  await visitor.isOn("Sessions");
  await visitor.follow("Profile");
  await visitor.submit({ Name: "Annie" }, "Save profile");
  await visitor.sees("Your profile is saved.");
});

test("no language that a browser reports crashes a page with a date @js", async ({ user }) => {
  for (const languages of [["C"], ["de_DE"], ["en-US@posix"], [], null]) {
    await user.page.addInitScript((value) => {
      Object.defineProperty(navigator, "languages", { value, configurable: true });
      Object.defineProperty(navigator, "language", { value: value?.[0], configurable: true });
    }, languages);
    await user.open("/settings/activity");
    await user.sees(String(new Date().getUTCFullYear()));
  }
});

test("nor does blocked storage, or a time zone that the browser itself rejects @js", async ({
  user,
}) => {
  await user.page.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"])
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("Blocked", "SecurityError");
        },
      });
    Intl.DateTimeFormat = new Proxy(Intl.DateTimeFormat, {
      construct: (Real, [locale, options]) =>
        new Real(locale, { ...options, timeZone: options?.timeZone ?? "Etc/Unknown" }),
    });
  });
  user.expectedErrors.push(/Blocked/);
  await user.open("/settings/sessions");
  await user.follow("Activity");
  await user.sees("UTC");
});

test("a form's text survives its session ending, for its own user only", async ({
  user,
  server,
  newVisitor,
}) => {
  const avatar = `/${randomBytes(900).toString("hex")}`;
  const other = await (await newVisitor()).signUp("Bob");
  await user.open("/settings/profile");
  await server.query(
    "delete from sessions where user_id = (select id from identities where email = ?)",
    user.email,
  );
  await user.page.locator("[name=avatarUrl]").fill(avatar);
  await user.submit({ Name: "Ann Draft" }, "Save profile");
  await user.logIn(other.email);
  await expect(user.field("Name")).toHaveValue("Bob");
  await user.press("Log out");
  await user.open("/settings/profile");
  await user.logIn();
  await user.sees("this was not saved");
  await expect(user.field("Name")).toHaveValue("Ann Draft");
  await expect(user.page.locator("[name=avatarUrl]")).toHaveValue(avatar);
  await user.page.locator("[name=avatarUrl]").fill("");
  await user.press("Save profile");
  await user.sees("Your profile is saved.");
});

test("the email is not typed again for a reset", async ({ visitor }) => {
  await visitor.open("/auth/login");
  // Without JavaScript a link cannot know what has not been sent.
  if (visitor.hasJavaScript) await visitor.field("Email").fill(visitor.email);
  else await visitor.logIn();
  await visitor.follow("Forgot your password?");
  await expect(visitor.field("Email")).toHaveValue(visitor.email);
  await visitor.page.getByRole("link", { name: /Back/ }).click();
  await visitor.isOn("Log in");
  await expect(visitor.field("Email")).toHaveValue(visitor.email);
});

test("without popovers, a menu works with the mouse and with the keyboard", async ({ user }) => {
  const { page } = user;
  await page.route(/\.css$/, async (route) => {
    const css = await (await route.fetch()).text();
    const body = css.replaceAll("not selector(:popover-open)", "(color:red)");
    await route.fulfill({ contentType: "text/css", body });
  });
  async function openMenu() {
    await user.open("/dashboard");
    await page.evaluate(() => {
      for (const menu of document.querySelectorAll("[popover]")) menu.removeAttribute("popover");
    });
    await page.locator("[popovertarget]").last().click();
  }
  const item = page.locator(".menu").getByRole("link", { name: "Your settings" });
  await openMenu();
  await page.keyboard.press("Tab");
  await expect(item).toBeFocused();
  await openMenu();
  await item.click();
  await expect(page).toHaveURL(/settings/);
});

test("the email is not typed again after a reset @js", async ({ user, visitor }) => {
  await visitor.call("auth.requestPasswordReset", { email: user.email });
  await visitor.open(await user.link("reset-password"));
  await visitor.submit({ "New password": "Recovered1" }, "Reset password");
  await visitor.isOn("Log in");
  await expect(visitor.field("Email")).toHaveValue(user.email);
});
