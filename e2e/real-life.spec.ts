import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a form acts only for the user for whom it was drawn", async ({ user: ann, newVisitor }) => {
  const bo = await (await newVisitor()).signUp("Bo");
  await ann.open("/settings/account");
  await ann.call("auth.login", { email: bo.email, password: PASSWORD });
  if (ann.hasJavaScript) {
    await ann.page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
    await ann.sees("This page is for another account.");
  }
  await ann.unfold("Delete my account…");
  await ann.press("Yes, delete my account");
  await ann.sees(`You are now logged in as ${bo.email}. That page was for another account`);
  await ann.checkPage();
  await bo.open("/dashboard");
  await bo.isOnDashboard();
});

test("the page's tRPC client says whom it is for @js", async ({ user }) => {
  await user.open("/dashboard");
  const call = user.page.waitForRequest(/api\/trpc/);
  await user.page.evaluate(() => window.dispatchEvent(new Event("visibilitychange")));
  const { id } = (await (await user.page.request.get("/api/trpc/auth.session")).json()).result.data
    .user;
  expect((await call).headers()["x-expected-user"]).toBe(id);
});

test("someone else's reset link says whose password changed", async ({ user: bo, newVisitor }) => {
  const ann = await (await newVisitor()).signUp();
  await ann.call("auth.requestPasswordReset", { email: ann.email });
  await bo.open(await ann.link("reset-password"));
  await bo.submit({ "New password": "NewSecret2" }, "Reset password");
  await bo.sees(`The password of ${ann.email} is changed. You are still logged in as ${bo.email}`);
  await bo.logIn(ann.email, "NewSecret2");
  await bo.isLoggedInAs(ann.email);
});

test("with cookies blocked, logging in says that they are needed", async ({ user, visitor }) => {
  const devtools = await visitor.page.context().newCDPSession(visitor.page);
  await devtools.send("Fetch.enable", { patterns: [{ urlPattern: "*/auth/cookies*" }] });
  devtools.on("Fetch.requestPaused", async ({ requestId }) => {
    await visitor.page.context().clearCookies();
    await devtools.send("Fetch.continueRequest", { requestId });
  });
  await visitor.open("/auth/login");
  await visitor.logIn(user.email);
  await visitor.isOn("Cookies are needed");
  await visitor.checkPage();
});

test("a shown password is masked before it is sent @js", async ({ visitor }) => {
  await visitor.open("/auth/login");
  await visitor.press("Show password");
  await visitor.page.evaluate(() =>
    window.addEventListener(
      "submit",
      () => (window.sentAs = document.querySelector("[name=password]").type),
    ),
  );
  await visitor.logIn();
  expect(await visitor.page.evaluate(() => window.sentAs)).toBe("password");
});

test("when the connection drops, the form and its values stay @js", async ({ user }) => {
  await user.open("/settings/account");
  await user.page.context().setOffline(true);
  await user.submit(
    { "Current password": PASSWORD, "New password": "NewSecret2" },
    "Change password",
  );
  await user.sees("We could not reach the server.");
  await expect(user.field("New password")).toHaveValue("NewSecret2");
  await user.page.context().setOffline(false);
  await user.press("Change password");
  await user.sees("Your password is changed");
});

test("after a deploy, a form still saves and a click still arrives @js", async ({ user }) => {
  const { page } = user;
  await user.open("/settings/profile");
  let isOldPage = true;
  page.on("request", (request) => (isOldPage &&= !request.isNavigationRequest()));
  await page.route("**/assets/*.js", (route) =>
    isOldPage ? route.fulfill({ status: 404 }) : route.continue(),
  );
  user.expectedErrors.push(/route module|dynamically imported/);
  await user.submit({ Name: "Typed Before" }, "Save profile");
  await user.sees("Your profile is saved.");
  await user.follow("Sessions");
  await user.isOn("Sessions");
});

test("a translated page still works @js", async ({ user }) => {
  await user.open("/settings/profile");
  await user.page.evaluate(() => {
    const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    for (const node of nodes)
      node.replaceWith(Object.assign(document.createElement("font"), { textContent: node.data }));
  });
  await user.submit({ Name: "Ana" }, "Save profile");
  await user.sees("Your profile is saved.");
});

test("a reset in another browser ends at the address that was asked for", async ({
  user,
  visitor,
  newVisitor,
}) => {
  const wanted = `/settings/sessions?a=1&b=%C3%BC+x${visitor.hasJavaScript ? "#part" : ""}`;
  await visitor.open(wanted);
  if (visitor.hasJavaScript) await visitor.page.waitForURL(/%23part/);
  await visitor.follow("Forgot your password?");
  await visitor.submit({ Email: user.email }, "Send reset link");
  await visitor.sees("Open the local mailbox");
  const phone = await newVisitor();
  await phone.open(await user.link("reset-password"));
  await phone.submit({ "New password": "NewSecret2" }, "Reset password");
  await phone.logIn(user.email, "NewSecret2");
  await expect(phone.page).toHaveURL(wanted);
});

test("sending Register or Reset twice ends in success", async ({ visitor, newVisitor }) => {
  // The first click's answer, and its cookie, are lost when the second replaces it.
  async function sendTwice(fields, button) {
    for (const [label, value] of Object.entries(fields)) await visitor.field(label).fill(value);
    const form = await visitor.page
      .locator("main form")
      .first()
      .evaluate((it) => Object.fromEntries(new FormData(it)));
    await (await newVisitor()).page.request.post(visitor.page.url(), { form });
    await visitor.press(button);
  }
  await visitor.open("/auth/register");
  await sendTwice({ Email: visitor.email, Password: PASSWORD }, "Create account");
  await visitor.isOnDashboard();
  await visitor.call("auth.requestPasswordReset", { email: visitor.email });
  await visitor.open(await visitor.link("reset-password"));
  await sendTwice({ "New password": "NewSecret2" }, "Reset password");
  await visitor.sees("Your password is changed.");

  await visitor.open("/auth/register");
  await visitor.submit({ Email: visitor.email, Password: "NewSecret2" }, "Create account");
  await visitor.sees("That email address already has an account.");
});

test('unticking "Keep me logged in" gives a cookie that ends with the browser', async ({
  user,
  visitor,
}) => {
  await visitor.open("/auth/login");
  await visitor.field("Keep me logged in").uncheck();
  await visitor.logIn(user.email, "Wrong1234");
  await expect(visitor.field("Keep me logged in")).not.toBeChecked();
  await visitor.logIn(user.email);
  await visitor.isOnDashboard();
  expect(await visitor.page.context().cookies()).toContainEqual(
    expect.objectContaining({ name: "cruz_session", expires: -1 }),
  );
});

test("the account menu works by keyboard, and its theme is right on the first paint", async ({
  user,
}) => {
  const { page } = user;
  await user.open("/settings/sessions?kept");
  await page.getByRole("button", { name: "Account menu" }).press("Enter");
  await user.checkPage();
  await page.keyboard.press("Tab");
  await expect(page.getByRole("link", { name: "Your settings" })).toBeFocused();
  await user.press("Dark");
  await expect(page.locator("html")).toHaveCSS("background-color", "rgb(17, 17, 20)");
  await expect(page).toHaveURL(/sessions\?kept/);
  expect(await (await page.request.get("/auth/login?again")).text()).toMatch(
    /<html[^>]* class="dark"/,
  );
});

test("choosing a theme keeps what is typed @js", async ({ user }) => {
  await user.open("/settings/profile");
  await user.field("Name").fill("Half a na");
  await user.page.getByRole("button", { name: "Account menu" }).click();
  await user.page.getByRole("button", { name: "Dark" }).click();
  await expect(user.page.locator("html")).toHaveClass("dark");
  await expect(user.field("Name")).toHaveValue("Half a na");
});

test("new mail appears by itself, in a sandboxed frame @js", async ({ user }) => {
  await user.open(`/dev/emails?to=${user.email}`);
  await user.call("auth.requestPasswordReset", { email: user.email });
  const frame = user.page.getByTitle(/^Reset your password/);
  await expect(frame).toHaveAttribute("sandbox", "allow-top-navigation-by-user-activation");
  await frame.contentFrame().getByRole("link").click();
  await user.isOn("Choose a new password");
});
