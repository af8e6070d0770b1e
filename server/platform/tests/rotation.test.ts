import { expect, test } from "vitest";
import { JWT_SECRET, MINUTE, TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";

const NEW = "7d793037a0760186574b0282f2f435e7-new";
const OTHER = "e4da3b7fbbce2345d7772b0674a318d5-other";

test.each([
  ["JWT_SECRET is rotated", {}, { JWT_SECRET: NEW, JWT_SECRET_PREVIOUS: JWT_SECRET }],
  ["ENCRYPTION_SECRET is added", {}, { ENCRYPTION_SECRET: NEW }],
  [
    "ENCRYPTION_SECRET is rotated",
    { ENCRYPTION_SECRET: OTHER },
    { ENCRYPTION_SECRET: NEW, ENCRYPTION_SECRET_PREVIOUS: OTHER },
  ],
])("when %s, nobody is signed out and no queued mail is lost", async (_, oldVars, newVars) => {
  const ann = await new TestApp({ vars: oldVars }).signUp();
  const { accessToken } = await ann.api.auth.issueTokens.mutate();

  const app = new TestApp({ vars: newVars });
  for (const token of [ann.token, accessToken])
    expect(await app.bearer(token).isSignedIn()).toBe(true);
  await app.sweep();
  expect(await app.mail(ann.email)).toHaveLength(1);
});

test("the signing key alone does not open what ENCRYPTION_SECRET sealed, and the job is kept", async () => {
  const vars = { ENCRYPTION_SECRET: OTHER };
  const { email } = await new TestApp({ vars }).signUp();
  const without = new TestApp();
  await without.sweep();
  expect(await without.mail(email)).toEqual([]);
  const restored = new TestApp({ vars });
  restored.advance(MINUTE);
  await restored.sweep();
  expect(await restored.mail(email)).toHaveLength(1);
});

test("once the previous secret is removed, its JWTs are refused", async () => {
  const { accessToken } = await (await new TestApp().signUp()).api.auth.issueTokens.mutate();
  expect(
    await outcome(
      new TestApp({ vars: { JWT_SECRET: NEW } }).bearer(accessToken).api.profile.get.query(),
    ),
  ).toBe("NOT_SIGNED_IN");
});
