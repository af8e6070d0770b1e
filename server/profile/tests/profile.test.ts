import { expect, test } from "vitest";
import { MINUTE, TestApp } from "#test/app.ts";
import { refusal } from "#test/client.ts";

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
