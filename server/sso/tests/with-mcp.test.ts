import { expect, test } from "vitest";
import { outcome } from "#test/client.ts";
import { undoLast } from "../../account/tests/changes.ts";
import { connect } from "../../mcp/tests/assistant.ts";
import { samlWith, start, withOtherOrg } from "./company.ts";

test("only an app that was allowed for the organisation, after passing the provider, gets in", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true });
  const ann = await acme.logIn(acme.at("ann"));
  const other = await ann.api.org.create.mutate({ name: "Other" });
  await acme.prove(ann);
  const [unbound, bound] = [await connect(app, ann), await connect(app, ann, { orgId })];
  expect((await unbound.call("org_get", { orgId })).reason).toBe("SSO_REQUIRED");
  const marks = (await ann.api.connectedApp.list.query()).map((it) => [
    it.orgId ?? "any",
    it.orgsNeedingLogin,
  ]);
  expect(Object.fromEntries(marks)).toEqual({ any: [orgId], [orgId]: undefined });
  expect((await bound.call("org_get", { orgId })).name).toBe("Acme");
  expect((await bound.call("org_get", { orgId: other.id })).reason).toBe("FORBIDDEN");
  expect(await outcome(connect(app, await app.logIn(owner.email), { orgId }))).toBe("SSO_REQUIRED");

  await owner.api.member.remove.mutate({ orgId, userId: ann.id });
  expect(await bound.call("profile_get")).toBe(401);
});

test("suspending a provider disconnects the apps of those whom it could log in", async () => {
  const { app, acme, owner, orgId } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  await acme.set("saveConnection", { saml: await samlWith({ keys: "first,second" }) });
  const forged = await connect(app, await acme.logIn({ email: ann.email, key: "second" }));
  expect((await forged.call("org_get", { orgId })).name).toBe("Acme");
  await undoLast(app, owner.email);
  await app.sweep();
  await app.settle();
  expect([await forged.call("org_get", { orgId }), (await forged.refresh()).status]).toEqual([
    401, 400,
  ]);
});

test("a provider's session connects and lists only the apps of its organisation", async () => {
  const { app, ann, orgId, forged } = await withOtherOrg();
  await connect(app, ann);
  expect(await outcome(connect(app, forged))).toBe("REAUTH_REQUIRED");
  await connect(app, forged, { orgId });
  expect(await forged.api.connectedApp.list.query()).toMatchObject([{ orgId }]);
});
