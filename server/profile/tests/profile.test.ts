import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { LOCATION, png } from "#test/images.ts";
import { count, query } from "#test/storage.ts";

test("an update changes the fields that it names, for this user only", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp({ name: "Ann" }), await app.signUp({ name: "Bob" })];
  const avatarUrl = "https://example.com/ann.png";
  expect(await ann.api.profile.update.mutate({ avatarUrl })).toMatchObject({
    name: "Ann",
    avatarUrl,
  });
  expect(await ann.api.profile.update.mutate({ name: "" })).toMatchObject({
    name: null,
    avatarUrl,
  });
  expect((await ann.api.auth.session.query()).user).toMatchObject({ name: null, avatarUrl });
  expect(await bob.api.profile.get.query()).toMatchObject({ name: "Bob", avatarUrl: null });
});

test.each(["javascript:alert(1)", "http://example.com/a.png", "ann.png"])(
  "%s is no avatar",
  async (avatarUrl) => {
    const ann = await new TestApp().signUp();
    expect(
      (await refusal(ann.api.profile.update.mutate({ avatarUrl }))).fieldErrors,
    ).toHaveProperty("avatarUrl");
  },
);

test("an edit made while the listener waits for a retry is kept", async () => {
  const app = new TestApp();
  app.intercept = (call) =>
    call.text.includes('into "profiles"') ? Promise.reject(new Error("Lost")) : call.run();
  const ann = await app.signUp({ name: "Ann" });
  app.takeDown();
  expect((await ann.api.profile.get.query()).name).toBeNull();
  await ann.api.profile.update.mutate({ name: "Annie" });
  app.advance(MINUTE);
  await app.sweep();
  expect((await ann.api.profile.get.query()).name).toBe("Annie");
});

test("an avatar can be a path on this site, and nothing that a browser reads as another host", async () => {
  const ann = await new TestApp().signUp();
  const update = (avatarUrl) => outcome(ann.api.profile.update.mutate({ avatarUrl }));
  expect(await update("/logos/1?size=2")).toBe("OK");
  for (const url of [
    "//other.test",
    "/\\other.test",
    "/\t/other.test",
    "/.//other.test",
    "logos/1",
  ])
    expect(await update(url), url).toBe("INVALID_INPUT");
});

async function upload({ api }, file = png()) {
  return (await api.profile.setPicture.mutate({ picture: file.toString("base64") })).avatarUrl;
}

const statusOf = async (app, url) => (await app.client().fetch(url)).status;

test("an upload becomes the avatar, and is served without its metadata, to be cached", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ name: "Ann" });
  const avatarUrl = await upload(ann, png({ comment: LOCATION }));
  expect((await ann.api.auth.session.query()).user).toMatchObject({ name: "Ann", avatarUrl });
  for (const client of [ann, app.client()]) {
    const response = await client.fetch(avatarUrl);
    expect(Buffer.from(await response.arrayBuffer())).toEqual(png());
    expect(Object.fromEntries(response.headers)).toMatchObject({
      "content-type": "image/png",
      "cache-control": "private, max-age=31536000, immutable",
      "x-content-type-options": "nosniff",
    });
  }
});

test.each([
  ["an SVG", Buffer.from('<svg xmlns="http://www.w3.org/2000/svg"/>'), "PNG or JPEG"],
  [
    "a page behind a PNG's first bytes",
    Buffer.concat([png().subarray(0, 33), Buffer.from("<html>")]),
    "PNG or JPEG",
  ],
  ["an empty file", Buffer.alloc(0), "PNG or JPEG"],
  ["a file over the limit", png({ width: 510, height: 510, pixels: randomBytes }), "256 kB"],
  ["a small file of too many pixels", png({ width: 4097 }), "pixels on each side"],
])("%s is rejected, and the picture stays", async (_, file, message) => {
  const ann = await new TestApp().signUp();
  const avatarUrl = await upload(ann);
  expect((await refusal(upload(ann, file))).fieldErrors).toEqual({
    picture: [expect.stringContaining(message)],
  });
  expect(await ann.api.profile.get.query()).toMatchObject({ avatarUrl });
});

test("a picture is kept until it is replaced or removed by its own user", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  const [first, second] = [await upload(ann), await upload(ann)];
  await ann.api.profile.update.mutate({ name: "Annie" });
  await ann.api.profile.update.mutate({ avatarUrl: second });
  await bob.api.profile.update.mutate({ avatarUrl: second });
  await bob.api.profile.update.mutate({ avatarUrl: null });
  expect([await statusOf(app, first), await statusOf(app, second)]).toEqual([404, 200]);
  for (const avatarUrl of [null, "https://example.com/ann.png"]) {
    await upload(ann);
    await ann.api.profile.update.mutate({ avatarUrl });
    expect(await count("profile_pictures")).toBe(0);
  }
});

test("serving a picture is one query, by its index", async () => {
  const app = new TestApp();
  const url = await upload(await app.signUp());
  await app.settle();
  const calls = [];
  app.intercept = (call) => calls.push(call) && call.run();
  expect([await statusOf(app, url), calls.length]).toEqual([200, 1]);
  const plan = await query(`explain query plan ${calls[0].text}`, ...calls[0].values[0]);
  expect(plan.map((it) => it.detail.split(" ")[0])).toEqual(["SEARCH", "SEARCH"]);
});

test("a picture is exported, is hidden during a ban or a deletion, and is erased", async () => {
  const app = new TestApp();
  const ann = await app.signUp();
  const url = await upload(ann);
  expect(await ann.api.account.export.query()).toMatchObject({
    profilePicture: { url, base64: png().toString("base64") },
  });
  await query("update identities set is_banned = 1");
  expect(await statusOf(app, url)).toBe(404);
  await query("update identities set is_banned = 0");
  await ann.api.account.delete.mutate();
  expect([await statusOf(app, url), await count("profile_pictures")]).toEqual([404, 1]);
  app.advance(31 * DAY);
  await app.sweep();
  await app.settle();
  expect(await count("profile_pictures")).toBe(0);
});
