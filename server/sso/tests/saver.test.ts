import { X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { resetPassword, undoLast } from "../../account/tests/changes.ts";
import { samlWith, start } from "./company.ts";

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
  // More links than one job takes, all before Ann's.
  await query(`with recursive n(i) as (select 1 union all select i + 1 from n where i < 30)
    insert into identities (id, email, security_stamp, created_at) select 'u' || i, i || '@x', '', 1 from n`);
  await query(`insert into sso_links select identities.id, c.id, '!' || identities.id, org_id, identities.id, 1, 1, ''
    from identities, sso_connections as c where security_stamp = ''`);

  await recover(app, owner.email);
  expect((await refusal(forge())).problem).toBe("suspended");
  await app.sweep();
  await app.settle();
  expect([await forged.isSignedIn(), await second.isSignedIn()]).toEqual([false, true]);
  expect(await mailsSaying(app, second, "is suspended")).toHaveLength(1);
  expect((await acme.set("get", {}, second)).connection.isSuspended).toBe(true);
  expect((await refusal(acme.pass(second, second.email))).arrived).toEqual({});

  await acme.set("saveConnection", { saml: await samlWith() }, second);
  expect((await refusal(forge())).problem).toBe("certificate");
  expect((await acme.logIn(ann.email)).id).toBe(ann.id);
});

test("a forged login cannot slip in while the provider is being suspended", async () => {
  const { app, acme, owner } = await start();
  const { forge } = await plantCertificate(acme);
  app.before(/insert into "sessions"/, () => undoLast(app, owner.email));
  expect(await outcome(forge())).toBe("INVALID_TOKEN");
});

test("an ordinary reset leaves the provider alone", async () => {
  const { app, acme, owner } = await start();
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

test("someone who is no longer an owner cannot suspend it", async () => {
  const { app, acme, owner, orgId } = await start();
  const saver = await acme.invite(acme.at("saver"), "OWNER");
  await acme.set("saveConnection", { saml: await samlWith() }, saver);
  await owner.api.member.remove.mutate({ orgId, userId: saver.id });
  await undoLast(app, saver.email);
  expect(await outcome(acme.logIn(owner.email))).toBe("OK");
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
