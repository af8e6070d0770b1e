import { expect, test } from "vitest";
import { DAY, MINUTE, TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { dumpD1 } from "#test/storage.ts";
import { moveAddress } from "../../account/tests/changes.ts";
import { createCompany } from "../../sso/tests/company.ts";
import { connectVendor, startDirectory, Vendor } from "./vendor.ts";

const statusOf = async (vendor) => (await vendor.get("/Users")).code;

test("a token is stored hashed, overlaps with the next, and can be revoked", async () => {
  const { app, acme, owner, orgId, vendor } = await startDirectory();
  const next = await connectVendor(acme);
  const { tokens } = await owner.api.scim.get.query({ orgId });
  await app.settle();
  expect(JSON.stringify([tokens, await dumpD1()])).not.toContain(vendor.token);
  expect([await statusOf(vendor), await statusOf(next)]).toEqual([200, 200]);
  await owner.api.scim.revokeToken.mutate({
    orgId,
    tokenId: tokens.find((it) => vendor.token.startsWith(it.prefix)).id,
  });
  expect([await statusOf(vendor), await statusOf(next)]).toEqual([401, 200]);
  app.advance(11 * MINUTE);
  expect(await outcome(connectVendor(acme))).toBe("REAUTH_REQUIRED");
});

test("it opens one directory and nothing else, and nothing else opens that", async () => {
  const { app, owner, orgId, vendor } = await startDirectory();
  const rivals = await createCompany(app);
  const rival = await connectVendor(rivals);
  const id = await vendor.add("ann", { externalId: "1" });
  const groupId = await vendor.addGroup("Sales", [id]);
  for (const path of [`/Users/${id}`, `/Groups/${groupId}`])
    for (const method of ["GET", "PUT", "PATCH", "DELETE"])
      expect(
        (await rival.send(method, path, method === "GET" ? undefined : { Operations: [] })).code,
      ).toBe(404);
  for (const filter of [
    `id eq "${id}"`,
    'userName eq "ann"',
    'externalId eq "1"',
    "active eq true",
  ])
    expect(await rival.find(filter)).toEqual([]);
  expect(await rival.find(`members eq "${id}"`, "/Groups")).toEqual([]);
  expect(await rival.membersOf(await rival.addGroup("Sales", [id]))).toEqual([]);
  expect(
    await outcome(
      rivals.owner.api.scim.mapGroup.mutate({ orgId: rivals.orgId, groupId, role: "ADMIN" }),
    ),
  ).toBe("NOT_FOUND");
  await rival.setActive(await rival.add(owner.email), false);

  expect(await outcome(app.bearer(vendor.token).api.org.get.query({ orgId }))).toBe(
    "NOT_SIGNED_IN",
  );
  expect((await owner.fetch("/scim/v2/Users")).status).toBe(401);
  expect(
    await statusOf(new Vendor(app, { url: vendor.url, token: owner.cookies.get("cruz_session") })),
  ).toBe(401);
  await owner.api.org.delete.mutate({ orgId });
  expect(await statusOf(vendor)).toBe(401);
});

test("it outlasts its maker's change of email, but not a reset while the feature is switched off", async () => {
  const { app, acme, owner, vendor } = await startDirectory();
  await moveAddress(app, owner, acme.at("chief"));
  expect(await statusOf(vendor)).toBe(200);
  const without = new TestApp({ config: { scim: { enabled: false } } });
  const token = await without.resetLink(acme.at("chief"));
  await without.client().api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2" });
  expect(await statusOf(vendor)).toBe(401);
});

test.each([
  [
    "is reset",
    async ({ app, owner: { api, email } }) => {
      const token = await app.resetLink(email);
      // Or the provider, which was saved a moment ago, would be suspended.
      const things = await api.auth.listKeepable.query({ purpose: "reset-password", token });
      const keep = things.map((it) => it.id);
      await api.auth.resetPassword.mutate({ token, newPassword: "NewSecret2", keep });
    },
  ],
  [
    "is removed",
    ({ second, orgId, owner }) => second.api.member.remove.mutate({ orgId, userId: owner.id }),
  ],
  [
    "stops being an owner, even for a moment",
    async ({ second, orgId, owner }) => {
      for (const role of ["ADMIN", "OWNER"])
        await second.api.member.updateRole.mutate({ orgId, userId: owner.id, role });
    },
  ],
  ["asks to delete their account", ({ owner }) => owner.api.account.delete.mutate()],
  [
    "is erased",
    async ({ app, owner }) => {
      await owner.api.account.delete.mutate();
      app.advance(31 * DAY);
      await app.sweep();
    },
  ],
])(
  "it ends when its maker %s, the owners are told, and the directory stays in charge",
  async (_, act) => {
    const world = await startDirectory();
    const { app, acme, vendor } = world;
    const second = await acme.invite("second@example.com", "OWNER");
    await act({ ...world, second });
    expect(await statusOf(vendor)).toBe(401);
    for (const _run of [1, 2]) await app.sweep();
    expect(
      (await app.mail(second.email)).filter((it) => it.text.includes("has stopped working")),
    ).toHaveLength(1);
    expect((await refusal(acme.logIn(acme.at("unlisted")))).problem).toBe("directory");
  },
);

test("a directory has five tokens at most, and those that have stopped make room", async () => {
  const { app, acme, owner, orgId } = await startDirectory();
  for (let made = 1; made < 5; made++) await connectVendor(acme);
  expect(await outcome(connectVendor(acme))).toBe("LIMIT_REACHED");
  await owner.api.account.changePassword.mutate({
    currentPassword: PASSWORD,
    newPassword: "Another1pass",
  });
  await app.sweep();
  expect(await statusOf(await connectVendor(acme))).toBe(200);
  const { tokens } = await owner.api.scim.get.query({ orgId });
  expect(tokens.filter((it) => it.isLive)).toHaveLength(1);
});
