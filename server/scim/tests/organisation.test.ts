import { expect, test } from "vitest";
import { moveAddress, resetPassword } from "#server/account/tests/changes.ts";
import { Company } from "#server/sso/tests/company.ts";
import { DAY } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { startDirectory } from "./vendor.ts";

test("a deleted organisation's provider and token do nothing until it is restored", async () => {
  const { app, acme, owner, orgId, vendor } = await startDirectory({ isRequired: true });
  const email = acme.at("ann");
  await vendor.add(email);
  const ann = await acme.logIn(email);
  await query("update memberships set role = 'OWNER'");
  const statusOfToken = async () => (await app.bearer(vendor.token).fetch("/scim/v2/Users")).status;

  await owner.api.org.delete.mutate({ orgId });
  expect([await acme.entry(ann), await statusOfToken()]).toEqual(["NOT_FOUND", 401]);
  expect(await outcome(acme.logIn(email))).toBe("NOT_FOUND");
  expect(await outcome(app.client().api.sso.find.query({ email }))).toBe("NOT_FOUND");
  const rival = await new Company(app).found();
  expect(await outcome(rival.verify(acme.domain))).toBe("DOMAIN_TAKEN");

  // An owner who has only ever used the provider gets in by email.
  await resetPassword(app, email);
  const back = await app.logIn(email);
  await back.api.org.restore.mutate({ orgId });
  app.advance(DAY / 2);
  await vendor.add(acme.at("bob"));
  expect([await acme.entry(back), await acme.entry(await acme.logIn(acme.at("bob")))]).toEqual([
    "SSO_REQUIRED",
    "OK",
  ]);
});

test("a token does not show the email of a maker who has left", async () => {
  const { app, acme, owner, orgId } = await startDirectory();
  const { api } = await acme.invite(acme.at("ann"), "OWNER");
  expect((await api.scim.get.query({ orgId })).tokens).toMatchObject([{ madeBy: owner.email }]);
  await api.member.remove.mutate({ orgId, userId: owner.id });
  await moveAddress(app, await app.logIn(owner.email), "private@example.com");
  expect((await api.scim.get.query({ orgId })).tokens).toMatchObject([{ madeBy: null }]);
});
