import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { resetPassword, undoLast } from "../../account/tests/changes.ts";
import { oidcAt, samlWith, start } from "./company.ts";

const mailsSaying = async (app, { email }, words) =>
  (await app.mail(email)).filter((it) => it.text.includes(words));

/** `user` adds a certificate of their own beside the provider's, and logs in as Ann with it. */
async function plantCertificate(acme, user = acme.owner) {
  const ann = await acme.logIn(acme.at("ann"));
  await acme.set("saveConnection", { saml: await samlWith({ keys: "first,second" }) }, user);
  const forge = () => acme.logIn({ email: ann.email, key: "second" });
  return { ann, forge, forged: await forge() };
}

async function resetKeeping(app, email, isKept) {
  const token = await app.resetLink(email);
  const { auth } = app.client().api;
  const listed = await auth.listKeepable.query({ purpose: "reset-password", token });
  const keep = listed.filter(isKept).map((it) => it.id);
  await auth.resetPassword.mutate({ token, newPassword: PASSWORD, keep });
}

test.each([
  ["an undo", undoLast],
  [
    "a reset that does not keep it",
    (app, email) => resetKeeping(app, email, (it) => it.action !== "sso.provider-saved"),
  ],
])("%s suspends the provider that an intruder saved, and ends its sessions", async (_, recover) => {
  const { app, acme, owner } = await start({ isRequired: true });
  const second = await acme.invite(acme.at("second"), "OWNER");
  const { ann, forge, forged } = await plantCertificate(acme);
  // More users than one job takes, all before Ann.
  await query(`with recursive n(i) as (select 1 union all select i + 1 from n where i < 30)
    insert into identities (id, email, security_stamp, created_at) select '!' || i, i || '@x', '', 1 from n`);
  const rows = "from identities, sso_connections as c where security_stamp = ''";
  await query(`insert into sso_employees select org_id, identities.id, null ${rows}`);
  await query(
    `insert into sso_links select identities.id, c.id, identities.id, org_id, identities.id, 1, 1, '' ${rows}`,
  );

  await recover(app, owner.email);
  expect((await refusal(forge())).problem).toBe("suspended");
  await app.sweep();
  await app.settle();
  expect([await forged.isSignedIn(), await second.isSignedIn()]).toEqual([false, true]);
  expect(await mailsSaying(app, second, "was suspended")).toHaveLength(1);
  expect(await mailsSaying(app, ann, "logged in as you")).toHaveLength(1);
  expect((await acme.set("get", {}, second)).connection.isSuspended).toBe(true);
  expect((await refusal(acme.pass(second, second.email))).arrived).toEqual({});

  await acme.set("saveConnection", { saml: await samlWith() }, await app.logIn(second.email));
  expect((await refusal(forge())).problem).toBe("certificate");
  expect((await acme.logIn(ann.email)).id).toBe(ann.id);
});

test("a forged login cannot slip in while the provider is being suspended", async () => {
  const { app, acme, owner } = await start();
  const { forge } = await plantCertificate(acme);
  app.before(/insert into "sessions"/, () => undoLast(app, owner.email));
  expect(await outcome(forge())).toBe("INVALID_TOKEN");
});

test("an ordinary reset leaves alone a provider that is older than auth.undoDays", async () => {
  const { app, acme, owner } = await start();
  app.advance(8 * 24 * 3600);
  await resetKeeping(app, owner.email, (it) => it.isKeptByDefault);
  await resetPassword(app, owner.email);
  expect(await outcome(acme.logIn(acme.at("ann")))).toBe("OK");
});

test.each([
  ["is removed", ({ owner, member }) => owner.api.member.remove.mutate(member)],
  [
    "is demoted",
    ({ owner, member }) => owner.api.member.updateRole.mutate({ ...member, role: "ADMIN" }),
  ],
  [
    "is erased",
    async ({ app, saver }) => {
      await saver.api.account.delete.mutate();
      app.advance(31 * DAY);
      await app.sweep();
    },
  ],
])("when its saver %s, the owners are told to check the certificates", async (_, act) => {
  const { app, acme, owner, orgId } = await start();
  const saver = await acme.invite(acme.at("saver"), "OWNER");
  await plantCertificate(acme, saver);
  await act({ app, owner, saver, member: { orgId, userId: saver.id } });
  await app.settle();
  expect(await mailsSaying(app, owner, "Check that every saved certificate")).toHaveLength(1);
});

test.each([
  ["removes the provider", ({ acme }) => acme.set("removeConnection")],
  ["saves another issuer", ({ acme }) => acme.set("saveConnection", { oidc: oidcAt() })],
  [
    "saves it again as another owner",
    async ({ acme, second }) => acme.set("saveConnection", { saml: await samlWith() }, second),
  ],
  [
    "demotes the saver",
    ({ owner, orgId }) =>
      owner.api.member.updateRole.mutate({ orgId, userId: owner.id, role: "ADMIN" }),
  ],
  ["leaves with that session", ({ forged, orgId }) => forged.api.member.leave.mutate({ orgId })],
])("a forged session ends even if the intruder first %s", async (_, hide) => {
  const { app, acme, owner, orgId } = await start();
  const second = await acme.invite(acme.at("second"), "OWNER");
  const { forged } = await plantCertificate(acme);
  const token = await app.linkToken(owner.email, "undo");
  await hide({ acme, owner, orgId, second, forged });
  await app.settle();

  await app.client().api.account.undo.mutate({ token, newPassword: PASSWORD });
  await app.sweep();
  await app.settle();
  expect(await forged.isSignedIn()).toBe(false);
  expect(await mailsSaying(app, second, "was suspended")).toHaveLength(1);
});

test("linked members are logged out however they logged in, and only from older sessions", async () => {
  const { app, acme, owner } = await start({ isRequired: true });
  const bob = await acme.invite(acme.at("bob"));
  await acme.link(bob);
  await acme.set("saveConnection", { saml: await samlWith() });
  await undoLast(app, owner.email);
  const recovered = await app.logIn(owner.email);
  app.advance(1);
  const newer = await app.logIn(bob.email);
  await app.sweep();
  await app.settle();
  const areLoggedIn = await Promise.all([bob, newer, recovered].map((it) => it.isSignedIn()));
  expect(areLoggedIn).toEqual([false, true, true]);
});

test("a forged owner cannot save the provider again before their session ends", async () => {
  const { app, acme, owner } = await start();
  const second = await acme.invite(acme.at("second"), "OWNER");
  await acme.link(second);
  await plantCertificate(acme);
  const forged = await acme.logIn({ email: second.email, key: "second" });
  await undoLast(app, owner.email);
  const saml = await samlWith({ keys: "first,second" });
  expect(await outcome(acme.set("saveConnection", { saml }, forged))).toBe("REAUTH_REQUIRED");
});

test("an intruder cannot block the repair by using up the organisation's security emails", async () => {
  const { app, acme, owner } = await start();
  const second = await acme.invite(acme.at("second"), "OWNER");
  const saml = await samlWith();
  let result = "OK";
  while (result === "OK") result = await outcome(acme.set("saveConnection", { saml }));
  expect(result).toBe("LIMIT_REACHED");
  await undoLast(app, owner.email);
  const repair = acme.set("saveConnection", { saml }, await app.logIn(second.email));
  expect(await outcome(repair)).toBe("OK");
});

test.each([
  ["can suspend it once, while the save can be undone", 0, "SSO_FAILED"],
  ["cannot suspend it after that", 8 * DAY, "OK"],
])("a former owner %s", async (_, wait, expected) => {
  const { app, acme, owner, orgId } = await start();
  const saver = await acme.invite(acme.at("saver"), "OWNER");
  const saml = await samlWith();
  await acme.set("saveConnection", { saml }, saver);
  await owner.api.member.remove.mutate({ orgId, userId: saver.id });
  app.advance(wait);
  await app.sweep();
  const resetAndLogIn = async () => {
    await resetKeeping(app, saver.email, () => false);
    return outcome(acme.logIn(owner.email));
  };
  expect(await resetAndLogIn()).toBe(expected);
  await acme.set("saveConnection", { saml }, await app.logIn(owner.email));
  expect(await resetAndLogIn()).toBe("OK");
});

test("a reset that keeps the save logs nobody out after the provider was removed", async () => {
  const { app, acme, owner } = await start();
  const ann = await acme.invite(acme.at("ann"));
  await acme.link(ann);
  await acme.set("removeConnection");
  await resetKeeping(app, owner.email, () => true);
  await app.sweep();
  await app.settle();
  expect(await ann.isSignedIn()).toBe(true);
});

test("the settings show the fingerprint of each certificate", async () => {
  const { acme } = await start();
  const saml = await samlWith({ keys: "first,second" });
  await acme.set("saveConnection", { saml });
  const expected = [...saml.metadata.matchAll(/X509Certificate>([^<]+)<\//g)].map(
    ([, it]) => new X509Certificate(Buffer.from(it, "base64")).fingerprint256,
  );
  expect(expected).toHaveLength(2);
  expect((await acme.set("get")).connection.fingerprints).toEqual(expected);
});
