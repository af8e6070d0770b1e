import { expect, test } from "vitest";
import { findOpenOrg } from "#server/api-keys/reach.ts";
import { programOf } from "#server/api-keys/tests/key.ts";
import { createTeam } from "#server/orgs/tests/team.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { enrol } from "./phone.ts";

test("a key passes the rule only if the session that made it had shown a second factor", async () => {
  const app = new TestApp();
  const { owner, orgId, add } = await createTeam(app);
  await enrol(app, owner);
  await owner.api.org.requireTwoFactor.mutate({ orgId, isRequired: true });
  const member = await add("MEMBER");
  const makeKey = () => programOf(app, member, { scopes: ["org:read"], orgId });
  const before = await makeKey();
  await enrol(app, member);
  const enter = ({ api }) => outcome(api.org.get.query({ orgId }));
  expect([await enter(before), await enter(await makeKey())]).toEqual([
    "SECOND_FACTOR_SETUP_REQUIRED",
    "OK",
  ]);
});

test("a key's sample command names no organisation whose 2FA rule shuts the key out", async () => {
  const app = new TestApp();
  const ann = await app.signUp({ isVerified: true });
  const { id: orgId } = await ann.api.org.create.mutate({ name: "Strict" });
  const older = await programOf(app, ann);
  await enrol(app, ann);
  await ann.api.org.requireTwoFactor.mutate({ orgId, isRequired: true });
  const keys = [older, await programOf(app, ann)];
  const samples = keys.map((it) => findOpenOrg(app.container(), it.keyId));
  expect(await Promise.all(samples)).toEqual([undefined, orgId]);
});
