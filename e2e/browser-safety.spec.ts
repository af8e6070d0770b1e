import { randomBytes } from "node:crypto";
import { expect } from "@playwright/test";
import { LOCATION, png, withExif } from "#test/images.ts";
import { serve } from "#test/services/loopback.ts";
import { test } from "./fixtures.ts";
import { uploadPicture } from "./journey.ts";
import { PASSWORD } from "./visitor.ts";

test("after an expired session, an in-app link leads through login to the real page @js", async ({
  user,
  server,
}) => {
  const insert =
    "insert into audit_log (user_id, action, created_at) select identities.id, 'login', 0 from identities, json_each(?) where email = ?";
  await server.query(insert, JSON.stringify(Array.from({ length: 30 })), user.email);
  await user.open("/settings/activity");
  await server.query(
    "update sessions set expires_at = 0 where user_id = (select id from identities where email = ?)",
    user.email,
  );
  await user.follow("Next page");
  await user.logIn();
  await expect(user.page).toHaveURL(/\/settings\/activity\?cursor=\d+$/);
  await user.sees("Account created");
});

test("after logout, neither Back nor the next user shows anything of the first", async ({
  user,
  newVisitor,
}) => {
  const bob = await (await newVisitor()).signUp("Bob");
  await user.open("/dashboard");
  await user.follow("Settings");
  await user.press("Log out");
  await user.page.goBack();
  await user.isOn("Log in");
  await user.logIn(bob.email);
  await user.follow("Dashboard");
  await user.isLoggedInAs("Bob");
  await expect(user.page.locator("body")).not.toContainText(user.email, { useInnerText: true });
});

test("a form on another site cannot act, and no referrer holds a token", async ({
  user,
  server,
}) => {
  const form = `<form method="post" action="${server.url}/auth/logout"><button>Win a prize</button></form>`;
  const other = await serve(() => new Response(form, { headers: { "Content-Type": "text/html" } }));
  await user.page.goto(other.url.replace("127.0.0.1", "localhost"));
  await user.page.getByRole("button").click();
  await expect(user.page.getByText("Requests from other sites are not allowed.")).toBeVisible();
  other.close();
  await user.call("auth.issueTokens");

  await user.call("auth.requestPasswordReset", { email: user.email });
  const referrers = new Set();
  user.page.on("request", (request) => referrers.add(request.headers().referer));
  await user.open(await user.link("reset-password"));
  await user.submit({ "New password": PASSWORD }, "Reset password");
  await user.isOn("Log in");
  expect(referrers).toContain(`${server.url}/`);
  expect([...referrers].join()).not.toContain("reset-password/");
});

const pictureOn = (user) => user.page.getByRole("main").locator("img");

/** Answers for every https host in the browser itself, and gives the hosts that were asked. */
async function watchHosts({ page }) {
  const hosts = new Set();
  await page.route(/^https:/, (route) => {
    hosts.add(new URL(route.request().url()).host);
    return route.fulfill({ body: png(), contentType: "image/png" });
  });
  return hosts;
}

test("a picture on its user's own server is never fetched, and one on a provider's is", async ({
  user,
}) => {
  const hosts = await watchHosts(user);
  await user.open("/settings/profile");
  await user.submit({ "Avatar URL": "https://tracker.test/ann.png" }, "Save profile");
  await user.sees("This picture is not shown");
  await user.submit({ Name: "Bea Lee" }, "Save profile");
  await expect(user.field("Avatar URL")).toHaveValue("https://tracker.test/ann.png");
  await expect(user.page.getByRole("main").locator("[data-initials=BL]")).toBeVisible();
  await expect(user.page.locator("img[src*=tracker]")).toHaveCount(0);
  await user.checkPage();

  await user.submit({ "Avatar URL": "https://avatars.githubusercontent.com/u/1" }, "Save profile");
  await expect(pictureOn(user)).toHaveJSProperty("naturalWidth", 8);
  expect([...hosts]).toEqual(["avatars.githubusercontent.com"]);
});

test("the policy blocks such a picture in an owner's own markup too @js", async ({ user }) => {
  const hosts = await watchHosts(user);
  user.expectedErrors.push(/Content Security Policy/);
  await user.open("/dashboard");
  await user.page.evaluate(() =>
    Object.assign(new Image(), { src: "https://tracker.test/ann.png" })
      .decode()
      .catch(() => {}),
  );
  expect([...hosts]).toEqual([]);
});

/** A phone's photo: noise, with a red left half that the Exif turns to the top. */
async function takePhoto(browser, width, height) {
  const page = await browser.newPage();
  const url = await page.evaluate(
    (size) => {
      const canvas = Object.assign(document.createElement("canvas"), size);
      const context = canvas.getContext("2d");
      const noise = context.createImageData(size.width, size.height);
      noise.data.set(noise.data.map((_, at) => (at % 4 === 0 ? 0 : Math.random() * 256)));
      context.putImageData(noise, 0, 0);
      context.fillStyle = "red";
      context.fillRect(0, 0, size.width / 2, size.height);
      return canvas.toDataURL("image/jpeg");
    },
    { width, height },
  );
  await page.close();
  return withExif(Buffer.from(url.split(",")[1], "base64"));
}

async function expectNoLocation(user) {
  const response = await user.page.request.get(await pictureOn(user).getAttribute("src"));
  expect(response.headers()["content-type"]).toBe("image/jpeg");
  expect((await response.body()).includes(LOCATION)).toBe(false);
}

test("a picture is uploaded, kept when the name is saved, and removed", async ({
  user,
  browser,
}) => {
  const earlierTab = await user.page.context().newPage();
  await earlierTab.goto("/settings/profile");
  await user.open("/settings/profile");
  await user.press("Upload picture");
  await user.sees("Choose a PNG or JPEG picture.");
  await uploadPicture(user, await takePhoto(browser, 60, 40));
  await user.sees("Your picture is saved.");
  await expect(pictureOn(user)).toHaveJSProperty("naturalWidth", user.hasJavaScript ? 256 : 40);
  await expectNoLocation(user);
  await user.checkPage();

  const url = await pictureOn(user).getAttribute("src");
  await earlierTab.getByLabel("Name", { exact: true }).fill("Annie");
  await earlierTab.getByRole("button", { name: "Save profile" }).click();
  await expect(earlierTab.getByText("Your profile is saved.")).toBeVisible();
  await user.submit({ Name: "Bea Lee" }, "Save profile");
  await user.sees("Your profile is saved.");
  await uploadPicture(user, Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'));
  await user.sees("Choose a PNG or JPEG picture.");
  await uploadPicture(user, randomBytes(3_000_000));
  await user.sees("The limit is 256 kB.");
  await expect(pictureOn(user)).toHaveAttribute("src", url);

  await user.press("Remove picture");
  await user.sees("Your picture is removed.");
  await expect(pictureOn(user)).toHaveCount(0);
  await expect(user.field("Name")).toHaveValue("Bea Lee");
});

test("a phone's large photo is made small, upright and without its location @js", async ({
  user,
  browser,
}) => {
  const photo = await takePhoto(browser, 2400, 1800);
  expect(photo.length).toBeGreaterThan(1_000_000);
  await user.open("/settings/profile");
  await uploadPicture(user, photo);
  await expect(pictureOn(user)).toHaveJSProperty("naturalHeight", 256);
  await expectNoLocation(user);
  const isRed = await pictureOn(user).evaluate((image) => {
    const context = new OffscreenCanvas(256, 256).getContext("2d");
    context.drawImage(image, 0, 0);
    return [context.getImageData(240, 16, 1, 1), context.getImageData(16, 240, 1, 1)].map(
      (it) => it.data[0] > 200,
    );
  });
  expect(isRed).toEqual([true, false]);
});
