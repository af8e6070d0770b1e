import { expect, test } from "vitest";
import { changePassword } from "#server/account/tests/changes.ts";
import { TestApp } from "#test/app.ts";

test("a new password names the invitations that it ends, and a deletion the organisations that it erases", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  const { id: orgId } = await ann.api.org.create.mutate({ name: "Acme" });
  for (const role of ["ADMIN", "MEMBER"])
    await ann.api.invitation.create.mutate({ orgId, email: `${role}@example.com`, role });
  expect(await ann.api.account.listLosses.query()).toMatchObject({
    passwordChange: ["Invitation to admin@example.com"],
    erasure: ["The organisation Acme, which has no other member"],
  });
  await changePassword(ann);
  expect((await app.mail(ann.email))[0].text).toContain("- An invitation to be an admin");
  await ann.api.account.delete.mutate();
  expect((await app.mail(ann.email))[0].text).toContain("- An organisation that has no other");
});
