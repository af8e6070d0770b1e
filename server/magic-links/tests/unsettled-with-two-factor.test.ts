import { expect, test } from "vitest";
import { enrol } from "#server/two-factor/tests/phone.ts";
import { DAY } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { startUnsettled } from "./unsettled.ts";

test("a reclaim removes the second factor that the stranger has just turned on", async () => {
  const { app, maker, useLink } = await startUnsettled();
  await enrol(app, maker);
  const { token } = await refusal(useLink());
  await app.client().api.auth.reclaim.mutate({ token });
  expect([await maker.isSignedIn(), await outcome(useLink())]).toEqual([false, "OK"]);
});

test("the inbox alone cannot get past an older second factor", async () => {
  const { app, maker, useLink } = await startUnsettled();
  await enrol(app, maker);
  app.advance(8 * DAY);
  const { token } = await refusal(useLink());
  await app.sweep();
  expect(await outcome(app.client().api.auth.reclaim.mutate({ token }))).toBe("INVALID_TOKEN");
  expect(await refusal(useLink())).toMatchObject({ challenge: expect.any(String) });
  expect(await maker.isSignedIn()).toBe(true);
});
