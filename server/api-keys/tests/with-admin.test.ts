import { expect, test } from "vitest";
import { keyFob, signUpAdmin } from "#server/admin/tests/boss.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { programOf } from "./key.ts";

test("an admin who ends a user's sessions stops their keys too", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  const { api } = await programOf(app, ann);
  await (await signUpAdmin(app)).api.admin.endSessions.mutate({ userId: ann.id });
  expect(await outcome(api.profile.get.query())).toBe("NOT_SIGNED_IN");
});

test.each([[["clearSecondFactor"]], [["ban", "unban"]]])(
  "%j ends their keys for good",
  async (acts) => {
    const app = new TestApp({ extensions: [keyFob] });
    const [ann, boss] = [await app.signUp({ isVerified: true }), await signUpAdmin(app)];
    const { api } = await programOf(app, ann);
    for (const act of acts)
      await boss.api.admin[act].mutate({ userId: ann.id, reason: "Taken over" });
    expect(await outcome(api.profile.get.query())).toBe("NOT_SIGNED_IN");
  },
);
