import { expect } from "@playwright/test";
import { startTurnstile, turnstileVars } from "#test/services/turnstile.ts";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("each try gets a new token, and an outage keeps the form @js", async ({
  visitor,
  serverWith,
}) => {
  const service = await startTurnstile();
  const { url } = await serverWith(turnstileVars(service.url));
  const token = visitor.page.locator("[name=turnstileToken]");
  async function submit(fields, button) {
    await expect(token).toHaveCount(1);
    const spent = await token.inputValue();
    await visitor.submit(fields, button);
    await expect(visitor.page.locator(`[value="${spent}"]`)).toHaveCount(0);
  }
  await visitor.open(`${url}/auth/register`);
  await submit({ Email: visitor.email, Password: "weak" }, "Create account");
  await submit({ Password: PASSWORD }, "Create account");
  await visitor.isOnDashboard();

  await visitor.open(`${url}/auth/forgot-password?again`);
  await expect(token).toHaveCount(1);
  service.close();
  visitor.expectedErrors.push(/status of 503/);
  await submit({ Email: visitor.email }, "Send reset link");
  await visitor.sees("We could not reach the service");
  await expect(visitor.field("Email")).toHaveValue(visitor.email);
});

test("a form that is sent before Turnstile has its token waits for it @js", async ({
  visitor,
  serverWith,
}) => {
  const service = await startTurnstile();
  const { url } = await serverWith(turnstileVars(service.url));
  // First the page's own code is late, and then only Turnstile's.
  for (const late of ["**/assets/*.js", "**/api.js*"]) {
    const { promise, resolve } = Promise.withResolvers();
    await visitor.page.route(late, (route) => promise.then(() => route.continue()));
    await visitor.page.goto(`${url}/auth/forgot-password`, { waitUntil: "commit" });
    if (late.includes("api")) await visitor.page.locator("body[data-state]").waitFor();
    await visitor.field("Email").fill(visitor.email);
    await visitor.page.getByRole("button", { name: "Send reset link" }).click();
    resolve();
    await expect(visitor.page.getByRole("status")).toContainText("link");
    await visitor.page.unroute(late);
  }
  service.close();
});

test("a form that waits for its token is dropped when the user goes elsewhere @js", async ({
  visitor,
  serverWith,
}) => {
  const { page } = visitor;
  const service = await startTurnstile();
  const { url } = await serverWith(turnstileVars(service.url));
  const [widget, nextPage] = [Promise.withResolvers(), Promise.withResolvers()];
  await page.route("**/api.js*", (route) => widget.promise.then(() => route.continue()));
  await page.route("**/login.data*", (route) => nextPage.promise.then(() => route.continue()));
  const posts = [];
  page.on("request", (it) => it.method() === "POST" && posts.push(it.url()));
  await page.goto(`${url}/auth/forgot-password`, { waitUntil: "commit" });
  await page.locator("body[data-state]").waitFor();
  await visitor.field("Email").fill(visitor.email);
  await page.getByRole("button", { name: "Send reset link" }).click();
  await page.getByRole("link", { name: "Back to log in" }).click();
  await page.locator("body[data-state=loading]").waitFor();
  widget.resolve();
  await page.waitForTimeout(1000);
  nextPage.resolve();
  expect(posts).toEqual([]);
  await visitor.isOn("Log in");
  service.close();
});
