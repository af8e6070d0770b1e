// The stranger runs a provider that has verified example.com, and it asserts any email and any subject.
import { expect } from "vitest";
import { pick } from "#test/ownership/actor.ts";
import { query } from "#test/storage.ts";
import { oidcAt, plantCompany } from "./company.ts";

export const often = ["sso.link", "sso.complete"];

const hostile = (world) => plantCompany(world.app, "example.com");
const orgId = "planted";

/** For an email with no verified account, a provider has the power of the inbox, so the game leaves that out. */
async function isFair(email) {
  const verified = await query(
    "select 1 from identities where email = ? and email_verified_at is not null",
    email,
  );
  return verified.length > 0 || !email.endsWith("@example.com");
}

const wayOf = (world, person) => async (client) =>
  (await hostile(world)).pass(client, (await isFair(person.email)) ? person : "nobody@example.org");

const byOwner =
  (procedure, input = {}) =>
  ({ api, notes }) =>
    api.sso[procedure].mutate({ orgId: notes.orgId ?? orgId, ...input });
const domain = { domain: "acme.example" };

export const moves = {
  async "sso.complete"(actor, number) {
    const { world } = actor;
    if (actor !== world.stranger) return;
    const email = pick([await world.address(), ...world.owner.inboxes], number);
    const subject = pick(["confirmed", email, world.userId ?? "x"], number >> 2);
    const linked = await query("select user_id from sso_links where subject = ?", subject);
    const call = wayOf(world, { email, subject })(world.app.client());
    const isIn = await call.then(
      () => true,
      (error) => !!error.data.challenge,
    );
    if (linked.length === 0) expect(isIn, "a login with no confirmed link").toBe(false);
    const [account] = await query(
      "select email from identities where id = ?",
      linked[0]?.user_id ?? "",
    );
    if (isIn)
      expect([email, account.email].join(), "a login off the domain").not.toContain("example.org");
  },
  async "sso.link"(actor) {
    const { world, client } = actor;
    const { user } = await client.api.auth.session.query();
    if (actor.isOwner || !user.emailVerified || !client.cookies.has("cruz_session")) return;
    const person = { email: user.email, subject: "confirmed", claims: { auth_time: 1 } };
    await (await hostile(world)).link(client, person);
    actor.ways.unshift(wayOf(world, person));
  },
  "sso.start": byOwner("start"),
  "sso.finish": ({ api }) => api.sso.finish.mutate({ orgId, token: "guess" }),
  "sso.sendProofLink": ({ api }) => api.sso.sendProofLink.mutate(),
  "sso.prove": ({ api }) => api.sso.prove.mutate({ token: "guess" }),
  "sso.unlink": ({ api }) => api.sso.unlink.mutate({ orgId }),
  "sso.addDomain": byOwner("addDomain", domain),
  "sso.verifyDomain": byOwner("verifyDomain", domain),
  "sso.removeDomain": byOwner("removeDomain", domain),
  "sso.saveConnection": byOwner("saveConnection", { oidc: oidcAt() }),
  "sso.removeConnection": byOwner("removeConnection"),
  "sso.require": byOwner("require", { isRequired: true }),
  "sso.setJoinRole": byOwner("setJoinRole", { role: "VIEWER" }),
};
