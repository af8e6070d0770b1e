import { verifyElsewhere } from "#server/account/tests/changes.ts";
import { TestApp } from "#test/app.ts";
import { ways } from "./way-in.ts";

export const email = "ann@example.com";

/** An account that `maker` registered, and that was verified from another device. */
export async function startUnsettled(extensions = []) {
  const app = new TestApp({ extensions });
  const maker = await app.signUp({ email });
  await verifyElsewhere(app, email);
  return { app, maker, useLink: (client = app.client()) => ways[0].enter(app, client, email) };
}
