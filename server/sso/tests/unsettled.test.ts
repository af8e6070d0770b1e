import { expect, test } from "vitest";
import { outcome, refusal } from "#test/client.ts";
import { verifyElsewhere } from "../../account/tests/changes.ts";
import { start } from "./company.ts";

test("confirming a link by email does not put the owner in an account that a stranger made", async () => {
  const { app, acme, orgId } = await start();
  const stranger = await app.signUp({ email: acme.at("ann") });
  await verifyElsewhere(app, stranger.email);
  const owner = app.client();
  expect(await outcome(acme.pass(owner, stranger.email))).toBe("SSO_LINK_REQUIRED");
  const mailed = await app.linkToken(stranger.email, "finish");
  const { reason, token } = await refusal(owner.api.sso.finish.mutate({ orgId, token: mailed }));
  expect([reason, await acme.roleOf(stranger.email)]).toEqual(["ACCOUNT_UNSETTLED", undefined]);
  await owner.api.auth.reclaim.mutate({ token });
  expect([await owner.isSignedIn(), await stranger.isSignedIn()]).toEqual([true, false]);
});
