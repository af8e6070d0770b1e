import { expect, test } from "vitest";
import { signUpAdmin } from "#server/admin/tests/boss.ts";
import { TestApp } from "#test/app.ts";
import { Authenticator } from "./authenticator.ts";

test("an admin sees every login method of a user", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  await new Authenticator().addTo(ann, "Laptop");
  const { loginMethods } = await (
    await signUpAdmin(app)
  ).api.admin.getUser.query({ userId: ann.id });
  expect(loginMethods).toEqual(["Password", expect.stringContaining("Laptop")]);
});
