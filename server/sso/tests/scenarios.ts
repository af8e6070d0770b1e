import { refusal } from "#test/client.ts";
import type { Scenario, Scenarios } from "#test/scenario.ts";
import { createCompany, oidcAt } from "./company.ts";

/** `prepare` gives the call. */
const inCompany =
  (prepare, options?): Scenario =>
  async (app) =>
    prepare(await createCompany(app, options), app);
const asOwner = (procedure, input = (_acme) => ({})) =>
  inCompany((acme) => () => acme.set(procedure, input(acme)));

async function answered(acme, client, email) {
  const query = await acme.deliver(await acme.ask(client, email));
  return () => client.api.sso.complete.mutate({ orgId: acme.orgId, query });
}

/** A member whose login waits for them to confirm the link. */
const waiting = (isLoggedIn, prepare) =>
  inCompany(async (acme, app) => {
    const user = await acme.invite(acme.at("ann"));
    const client = isLoggedIn ? user : app.client();
    await refusal(acme.pass(client, user.email));
    const token = isLoggedIn ? undefined : await app.linkToken(user.email, "finish");
    return () => prepare(client.api.sso, { orgId: acme.orgId, token });
  });

export const scenarios: Scenarios = {
  "sso.get": asOwner("get"),
  "sso.addDomain": asOwner("addDomain", ({ domain }) => ({ domain: `eu.${domain}` })),
  "sso.verifyDomain": inCompany(async (acme) => {
    await acme.publish(`eu.${acme.domain}`);
    return () => acme.set("verifyDomain", { domain: `eu.${acme.domain}` });
  }),
  "sso.removeDomain": asOwner("removeDomain", ({ domain }) => ({ domain })),
  "sso.saveConnection": asOwner("saveConnection", () => ({ oidc: oidcAt() })),
  "sso.removeConnection": asOwner("removeConnection"),
  "sso.require": asOwner("require", () => ({ isRequired: true })),
  "sso.setJoinRole": asOwner("setJoinRole", () => ({ role: "VIEWER" })),
  "sso.find": asOwner("find", (acme) => ({ email: acme.at("ann") })),
  "sso.start": asOwner("start"),
  "sso.complete, for a new account": inCompany((acme, app) =>
    answered(acme, app.client(), acme.at("ann")),
  ),
  "sso.complete, as the owner's test": inCompany(
    (acme) => answered(acme, acme.owner, acme.owner.email),
    { isTested: false },
  ),
  "sso.getWaiting": waiting(true, (sso, input) => sso.getWaiting.query(input)),
  "sso.finish": waiting(false, (sso, input) => sso.finish.mutate(input)),
  "sso.link": waiting(true, (sso, input) => sso.link.mutate(input)),
  "sso.listLinks": inCompany((acme) => () => acme.owner.api.sso.listLinks.query()),
  "sso.getLimit": inCompany((acme) => () => acme.owner.api.sso.getLimit.query()),
  "sso.sendProofLink": asOwner("sendProofLink"),
  "sso.prove": inCompany(async (acme, app) => {
    const ann = await acme.logIn(acme.at("ann"));
    await ann.api.account.addPassword.mutate({ newPassword: "NewSecret2" });
    await ann.api.sso.sendProofLink.mutate();
    const token = await app.linkToken(ann.email, "confirm");
    return () => ann.api.sso.prove.mutate({ token });
  }),
  "sso.unlink": asOwner("unlink"),
};
