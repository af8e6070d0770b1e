import { expect } from "@playwright/test";
import { addAuthenticator } from "./authenticator.ts";
import { test } from "./fixtures.ts";

test("a passkey is added, used by autofill and by button, renamed and removed @js", async ({
  user,
  server,
}) => {
  const { page } = user;
  await addAuthenticator(page);

  await user.open("/settings/passkeys");
  await user.submit({ Name: "Laptop" }, "Add passkey");
  await user.sees("Your passkey is added.");

  // The virtual authenticator accepts the autofill's offer by itself.
  await user.press("Log out");
  await user.isOnDashboard();

  await page.addInitScript(
    () => (PublicKeyCredential.isConditionalMediationAvailable = async () => false),
  );
  await user.call("auth.logout");
  await user.open("/settings/passkeys");
  await user.press("Use a passkey");
  await user.isOn("Passkeys");

  await user.submit({ "New name": "Phone" }, "Rename");
  await user.checkPage();
  await server.query("update sessions set authenticated_at = 0");
  await user.unfold("Remove Phone");
  await user.sees("Remove the passkey “Phone”?");
  await user.press("Yes, remove it");
  await user.checkPage();
  await user.press("Use a passkey");
  await user.sees("You have no passkey yet.");
  await user.follow("Activity");
  await expect(page.getByRole("listitem").filter({ hasText: "Logged in passkey" })).toHaveCount(2);
});

test("after 11 minutes on the login page, autofill has a fresh challenge and signs in @js", async ({
  user,
}) => {
  const { page } = user;
  await addAuthenticator(page);
  await user.open("/settings/passkeys");
  await user.press("Add passkey");
  await user.sees("Your passkey is added.");
  await user.call("auth.logout");

  // Nobody picks the first offer. The authenticator accepts the next by itself.
  await page.addInitScript(() => {
    navigator.credentials.get = ({ signal }) => {
      delete navigator.credentials.get;
      window.isOffered = true;
      return new Promise((_, reject) => signal.addEventListener("abort", reject));
    };
  });
  await page.clock.install();
  await user.open("/auth/login");
  await page.waitForFunction(() => window.isOffered);
  const renewal = page.waitForRequest(/loginOptions/);
  await page.clock.fastForward("11:00");
  await renewal;
  await user.isOnDashboard();
});

test("after a removed passkey is picked from autofill, the offer is made again at once @js", async ({
  user,
  server,
}) => {
  const { page } = user;
  await addAuthenticator(page);
  await user.open("/settings/passkeys");
  await user.press("Add passkey");
  await user.sees("Your passkey is added.");
  await user.call("auth.logout");
  await server.query(
    "delete from passkeys where user_id = (select id from identities where email = ?)",
    user.email,
  );
  await page.addInitScript(() => {
    const get = navigator.credentials.get.bind(navigator.credentials);
    window.offers = 0;
    navigator.credentials.get = (options) =>
      window.offers++ ? new Promise(() => {}) : get(options);
  });
  await user.open("/auth/login");
  await page.getByRole("alert").waitFor();
  await expect.poll(() => page.evaluate(() => window.offers)).toBe(2);
});

test("a browser that declines autofill at once is not asked again, however slow the network @js", async ({
  visitor,
}) => {
  const { page } = visitor;
  await page.clock.install();
  await page.addInitScript(() => {
    window.offers = 0;
    PublicKeyCredential.isConditionalMediationAvailable = async () => true;
    navigator.credentials.get = () => Promise.reject(new Error(`Offer ${++window.offers}`));
  });
  await page.route(/loginOptions/, (route) => page.clock.runFor(2000).then(() => route.continue()));
  await visitor.open("/auth/login");
  await page.waitForLoadState("networkidle");
  expect(await page.evaluate(() => window.offers)).toBe(1);
});

/** Each prompt gets its answer only when the test calls `answer`, even one that the page has cancelled. */
async function holdPrompts(page, method) {
  await page.addInitScript((method) => {
    PublicKeyCredential.isConditionalMediationAvailable = async () => false;
    const prompt = navigator.credentials[method].bind(navigator.credentials);
    window.prompts = [];
    navigator.credentials[method] = ({ publicKey }) =>
      new Promise((resolve) => window.prompts.push(() => prompt({ publicKey }).then(resolve)));
  }, method);
  const posts = [];
  page.on("request", (it) => it.method() === "POST" && posts.push(new URL(it.url()).pathname));
  return {
    posts,
    opened: () => page.waitForFunction(() => window.prompts.length > 0),
    /** Answers the oldest prompt, if there is one, and leaves the page time to send it. */
    answer: async () => {
      await page.evaluate(() => window.prompts.shift()?.());
      await page.waitForTimeout(500);
    },
  };
}

async function addPasskey(user) {
  await addAuthenticator(user.page);
  await user.open("/settings/passkeys");
  await user.submit({ Name: "Laptop" }, "Add passkey");
  await user.sees("Your passkey is added.");
}

test("pressing Use a passkey twice logs in once, and spares the page that follows @js", async ({
  user,
}) => {
  await addPasskey(user);
  await user.call("auth.logout");
  const { posts, opened, answer } = await holdPrompts(user.page, "get");
  await user.open("/settings/profile");
  await user.press("Use a passkey");
  await user.press("Use a passkey");
  await opened();
  await answer();
  await user.isOn("Profile");
  await answer();
  expect(posts).toEqual(["/auth/login.data"]);
  await user.open("/dashboard");
  await user.isLoggedInAs("Ann Lee");
});

test("a passkey that answers after a login by password is not sent @js", async ({ user }) => {
  await addPasskey(user);
  await user.call("auth.logout");
  const { posts, opened, answer } = await holdPrompts(user.page, "get");
  await user.open("/settings/profile");
  await user.press("Use a passkey");
  await opened();
  await user.logIn();
  await user.isOn("Profile");
  await answer();
  expect(posts).toEqual(["/auth/login.data"]);
});

test("a new passkey that answers after its page was left is not sent to the next @js", async ({
  user,
}) => {
  await addAuthenticator(user.page);
  const { posts, opened, answer } = await holdPrompts(user.page, "create");
  await user.open("/settings/passkeys");
  await user.submit({ Name: "Laptop" }, "Add passkey");
  await opened();
  await user.follow("Profile");
  await user.isOn("Profile");
  await answer();
  expect(posts).toEqual(["/settings/passkeys.data"]);
});

test("pressing Use a passkey twice in the sudo prompt asks once @js", async ({ user, server }) => {
  await addPasskey(user);
  await server.query("update sessions set authenticated_at = 0");
  const { opened } = await holdPrompts(user.page, "get");
  await user.open("/settings/passkeys");
  await user.unfold("Remove Laptop");
  await user.sees("Remove the passkey “Laptop”?");
  await user.press("Yes, remove it");
  await user.press("Use a passkey");
  await opened();
  await user.press("Use a passkey");
  await user.page.waitForTimeout(500);
  expect(await user.page.evaluate(() => window.prompts.length)).toBe(1);
  await user.page.evaluate(() => void window.prompts[0]());
  await user.sees("You have no passkey yet.");
});
