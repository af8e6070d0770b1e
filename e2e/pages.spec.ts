import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("the public pages pass axe @js", async ({ visitor }) => {
  for (const path of [
    "/", // template
    "/auth/register",
    "/auth/login",
    "/auth/forgot-password",
    "/auth/reset-password/dead",
    "/nowhere",
  ]) {
    await visitor.open(path);
    await visitor.checkPage();
  }
  await expect(visitor.page).toHaveTitle(/^Page not found · /);
});

test("the private and emailed pages pass axe @js", async ({ visitor }) => {
  const { email } = visitor;
  await visitor.call("auth.register", { email, password: PASSWORD, name: "Ann Lee" });
  await visitor.call("auth.login", { email, password: PASSWORD });
  await visitor.call("auth.requestPasswordReset", { email });
  const links = [await visitor.link("verify-email"), await visitor.link("reset-password")];
  for (const path of [
    "/dashboard", // template
    "/auth/verify-email",
    "/settings/profile",
    "/settings/sessions",
    "/settings/activity",
    `/dev/emails?to=${email}`,
    ...links,
  ]) {
    await visitor.open(path);
    await visitor.checkPage();
  }
});

// It leaves room for your own header and footer.
const BYTE_LIMITS = [160_000];
BYTE_LIMITS.push(130_000); // template

test("the login page loads little JavaScript, gzipped @js", async ({ visitor }) => {
  const sizes = [];
  visitor.page.on("response", (response) => {
    if (response.url().endsWith(".js"))
      sizes.push(response.body().then((it) => gzipSync(it).length));
  });
  await visitor.open("/auth/login");
  const bytes = (await Promise.all(sizes)).reduce((sum, size) => sum + size);
  expect(bytes).toBeLessThanOrEqual(Math.min(...BYTE_LIMITS));
});
