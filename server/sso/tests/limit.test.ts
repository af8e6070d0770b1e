// Whoever runs a provider can log in as its people, so such a session opens only that organisation.
import { expect, test } from "vitest";
import { sessionProcedure } from "#server/auth/guards.ts";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { oidcAt, start, withOtherOrg } from "./company.ts";

const newPassword = "NewSecret2";
const open = (client, orgId) => outcome(client.api.org.get.query({ orgId }));

test("it opens that organisation, and shows nothing of the others, by cookie, token or JWT", async () => {
  const routers = { current: sessionProcedure.query(({ ctx }) => ctx.session.currentOrgId) };
  const { app, acme, orgId, otherId, forged } = await withOtherOrg({ routers });
  const jwt = app.bearer((await forged.api.auth.issueTokens.mutate()).accessToken);
  for (const client of [forged, app.bearer(forged.cookies.get("cruz_session")), jwt]) {
    expect(await acme.entry(client)).toBe("OK");
    expect(await outcome(client.api.profile.get.query())).toBe("OK");
    const session = await client.api.auth.session.query();
    expect(session).toMatchObject({
      session: { limitedToOrgId: orgId, currentOrgId: null },
      organizations: [{ id: orgId }],
    });
    expect((await client.api.org.list.query()).items).toMatchObject([{ id: orgId }]);
    expect(await client.api.session.list.query()).toMatchObject([{ isCurrent: true }]);
    expect(await app.call(client, "current")).toBeNull();
    for (const id of [otherId, "made-up"])
      expect(await refusal(client.api.org.get.query({ orgId: id }))).toMatchObject({
        reason: "REAUTH_REQUIRED",
        needsOtherProof: true,
      });
  }
  expect(await outcome(forged.api.org.switch.mutate({ orgId }))).toBe("OK");
});

test.each([
  ["org.switch", ({ otherId }) => ({ orgId: otherId })],
  ["org.delete", ({ otherId }) => ({ orgId: otherId })],
  ["member.leave", ({ otherId }) => ({ orgId: otherId })],
  ["audit.list", () => ({})],
  ["session.revokeOthers", () => {}],
  ["account.export", () => {}],
  ["account.delete", () => {}],
  ["account.removePassword", () => {}],
  ["account.addPassword", () => ({ newPassword })],
  ["account.changeEmail", () => ({ newEmail: "theirs@example.com" })],
])("%s needs another proof, which a new visit to the provider is not", async (path, input) => {
  const world = await withOtherOrg();
  const { app, acme, forged } = world;
  await acme.pass(forged, forged.email);
  expect(await refusal(app.call(forged, path, input(world)))).toMatchObject({
    needsOtherProof: true,
  });
});

test("it is not told what an act would end", async () => {
  const { forged } = await withOtherOrg();
  const { passwordChange, erasure } = await forged.api.account.listLosses.query();
  expect([passwordChange, erasure]).toEqual([[expect.stringContaining("cannot see")], []]);
});

test("a password frees that session, and no copy of it", async () => {
  const { otherId, forged: browser } = await withOtherOrg();
  const copy = browser.copy();
  await browser.api.auth.reauthenticate.mutate({ password: PASSWORD });
  expect([await open(browser, otherId), await open(copy, otherId)]).toEqual([
    "OK",
    "NOT_SIGNED_IN",
  ]);
  expect((await browser.api.auth.session.query()).organizations).toHaveLength(2);
});

test("an emailed link frees the session that brings it, once, and only for its own account", async () => {
  const { app, acme, ann, otherId, forged } = await withOtherOrg();
  const [own, colleague] = [await acme.logIn(ann.email), await acme.logIn(acme.at("bob"))];
  await forged.api.sso.sendProofLink.mutate();
  const token = await app.linkToken(ann.email, "confirm");
  const prove = (client) => outcome(client.api.sso.prove.mutate({ token }));
  expect([await prove(colleague), await prove(own), await prove(forged)]).toEqual([
    "INVALID_TOKEN",
    "OK",
    "INVALID_TOKEN",
  ]);
  expect([await open(own, otherId), await open(forged, otherId)]).toEqual([
    "OK",
    "REAUTH_REQUIRED",
  ]);
  expect(await outcome(own.api.account.export.query())).toBe("OK");
});

test("a session that began another way keeps the whole account when it visits the provider", async () => {
  const { acme, ann, otherId } = await withOtherOrg();
  await acme.pass(ann, ann.email);
  expect(await open(ann, otherId)).toBe("OK");
});

test("removing the link does not free a session, and ends the provider's other ones", async () => {
  const { acme, ann, orgId, forged } = await withOtherOrg();
  await ann.api.sso.unlink.mutate({ orgId });
  expect(await forged.isSignedIn()).toBe(false);

  const bob = await acme.logIn(acme.at("bob"));
  await bob.api.account.addPassword.mutate({ newPassword });
  await bob.api.sso.unlink.mutate({ orgId });
  const { id } = await bob.api.org.create.mutate({ name: "Own" });
  expect(await open(bob, id)).toBe("REAUTH_REQUIRED");
});

test("someone who has only that organisation is asked for nothing", async () => {
  const { app, acme } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  expect((await ann.api.auth.session.query()).session).not.toHaveProperty("limitedToOrgId");
  expect(await open(ann, "made-up")).toBe("NOT_FOUND");
  await ann.api.account.export.query();
  await ann.api.audit.list.query();
  await ann.api.account.addPassword.mutate({ newPassword });
  const phone = await app.logIn(ann.email, newPassword);
  expect(await acme.entry(phone)).toBe("OK");
  expect(await outcome(phone.api.account.export.query())).toBe("OK");
});

test.each([
  [undefined, "INVALID_CREDENTIALS"],
  [["password"], "OK"],
])(
  "a password that was added on the provider's word opens no later organisation, until a link keeps %j",
  async (keep, afterwards) => {
    const { app, acme } = await start();
    const [forged, ann] = [await acme.logIn(acme.at("ann")), await acme.logIn(acme.at("ann"))];
    await forged.api.account.addPassword.mutate({ newPassword });
    const { id } = await ann.api.org.create.mutate({ name: "Own" });
    const planted = await app.logIn(ann.email, newPassword);
    await planted.api.auth.reauthenticate.mutate({ password: newPassword });
    expect(await open(planted, id)).toBe("REAUTH_REQUIRED");

    expect(await ann.api.sso.getLimit.query()).toMatchObject({
      needsLink: true,
      unproven: [{ id: "password" }],
    });
    await acme.prove(ann, keep);
    expect([await open(ann, id), await acme.entry(ann)]).toEqual(["OK", "OK"]);
    expect([await forged.isSignedIn(), await planted.isSignedIn()]).toEqual([false, false]);
    expect(await outcome(app.logIn(ann.email, newPassword))).toBe(afterwards);
    expect(await outcome(acme.logIn(ann.email))).toBe("OK");
    const isTold = (await app.mail(ann.email)).some((it) =>
      /no longer has a password/.test(it.text),
    );
    expect(isTold).toBe(!keep);
  },
);

test("a password from a reset needs no review", async () => {
  const { app, acme } = await start();
  const ann = await acme.logIn(acme.at("ann"));
  await ann.api.account.addPassword.mutate({ newPassword });
  await app.client().api.auth.requestPasswordReset.mutate({ email: ann.email });
  const token = await app.linkToken(ann.email, "reset-password");
  await app.client().api.auth.resetPassword.mutate({ token, newPassword: PASSWORD });
  const phone = await app.logIn(ann.email);
  expect(await phone.api.sso.getLimit.query()).toMatchObject({ needsLink: true, unproven: [] });
  await acme.prove(phone);
  expect(await outcome(app.logIn(ann.email))).toBe("OK");
});

test("a change of email that was asked for on the provider's word ends at the review, and an older password stays", async () => {
  const { app, acme } = await start();
  const ann = await acme.invite(acme.at("ann"));
  await acme.link(ann);
  const forged = await acme.logIn(ann.email);
  await forged.api.account.changeEmail.mutate({ newEmail: "theirs@example.com" });
  const { id } = await ann.api.org.create.mutate({ name: "Own" });
  expect(await open(ann, id)).toBe("REAUTH_REQUIRED");
  await acme.prove(ann);
  expect(await ann.api.account.pendingEmailChange.query()).toBeNull();
  expect(await open(await app.logIn(ann.email), id)).toBe("OK");
});

test.each([
  ["removeConnection", {}],
  ["saveConnection", { oidc: oidcAt() }],
])("%s ends the sessions that the old provider began, but not the owner's", async (name, input) => {
  const { app, acme, ann, forged } = await withOtherOrg();
  const owner = await acme.logIn(acme.owner.email);
  await acme.set(name, input, owner);
  await app.settle();
  expect(await Promise.all([forged, ann, owner].map((it) => it.isSignedIn()))).toEqual([
    false,
    true,
    true,
  ]);
});

test("while the feature is switched off, a limited session opens nothing", async () => {
  const { ann, forged } = await withOtherOrg();
  const off = new TestApp({ config: { sso: { enabled: false }, scim: { enabled: false } } });
  const isIn = (client) => off.bearer(client.cookies.get("cruz_session")).isSignedIn();
  expect([await isIn(forged), await isIn(ann)]).toEqual([false, true]);
});

test("it neither lists nor restores another organisation that is deleted", async () => {
  const { ann, otherId: orgId, forged } = await withOtherOrg();
  await ann.api.org.delete.mutate({ orgId });
  expect((await forged.api.org.listDeleted.query()).items).toEqual([]);
  expect(await outcome(forged.api.org.restore.mutate({ orgId }))).toBe("REAUTH_REQUIRED");
});
