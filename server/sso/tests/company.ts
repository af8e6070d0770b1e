import { inject } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { sealSecret } from "../connections.ts";

export const PROVIDER = String(inject("identityProvider"));
export const oidcAt = (name = "main") => ({
  issuer: `${PROVIDER}/oidc/${name}`,
  clientId: "app",
  clientSecret: "s3cret",
});

export async function samlWith(options = {}) {
  return {
    metadata: await (
      await fetch(`${PROVIDER}/saml/metadata?${new URLSearchParams(options)}`)
    ).text(),
  };
}

export async function setDns(name, body) {
  await (
    await fetch(`${PROVIDER}/dns-query?name=${name}`, {
      method: "PUT",
      body: JSON.stringify(body),
    })
  ).text();
}

/** An organisation and its provider, which says whatever it is told. */
export class Company {
  /** Tests share the DNS, so each has a domain of its own. */
  domain = `${crypto.randomUUID().slice(0, 8)}.example`;

  constructor(app, orgId?) {
    Object.assign(this, { app, orgId });
  }

  at(name) {
    return `${name}@${this.domain}`;
  }

  async found() {
    this.owner = await this.app.signUp({ email: this.at("boss"), isVerified: true });
    this.orgId = (await this.owner.api.org.create.mutate({ name: "Acme" })).id;
    return this;
  }

  /** Calls one of the owner's procedures. */
  set(procedure, input = {}, user = this.owner) {
    return this.app.call(user, `sso.${procedure}`, { orgId: this.orgId, ...input });
  }

  async publish(domain = this.domain) {
    const { recordName, recordValue } = await this.set("addDomain", { domain });
    await setDns(recordName, { record: recordValue });
    return recordName;
  }

  async verify(domain = this.domain) {
    const recordName = await this.publish(domain);
    await this.set("verifyDomain", { domain });
    return recordName;
  }

  /** What the provider sends back for a login that `client` begins. */
  async ask(client, person, input = {}) {
    const { url } = await client.api.sso.start.mutate({ orgId: this.orgId, ...input });
    const body = JSON.stringify({
      now: this.app.now,
      ...(typeof person === "string" ? { email: person } : person),
    });
    const response = await fetch(url, { method: "POST", body, redirect: "manual" });
    const text = await response.text();
    return {
      url,
      ...(response.ok
        ? JSON.parse(text)
        : { query: new URL(response.headers.get("Location")).search }),
    };
  }

  /** Posts a SAML answer as another site does, with no cookies. Gives the query with which the browser comes back. */
  async deliver({ query, acs, SAMLResponse, RelayState }) {
    if (query) return query;
    const response = await this.app
      .client({ "Sec-Fetch-Site": "cross-site" })
      .post(acs, { SAMLResponse, RelayState });
    return new URL(response.headers.get("Location"), acs).search;
  }

  async complete(client, answer) {
    return client.api.sso.complete.mutate({ orgId: this.orgId, query: await this.deliver(answer) });
  }

  async pass(client, person, input?) {
    return this.complete(client, await this.ask(client, person, input));
  }

  /** A new browser that has logged in through the provider. */
  async logIn(person, input?) {
    const client = this.app.client();
    const { user } = await this.pass(client, person, input);
    return Object.assign(client, { id: user.id, email: user.email });
  }

  /** A member with a password, who has never been to the provider. */
  async invite(email, role = "MEMBER", user?) {
    user ??= await this.app.signUp({ email });
    await this.owner.api.invitation.create.mutate({ orgId: this.orgId, email, role });
    await user.api.invitation.accept.mutate({
      token: await this.app.linkToken(email, "invitations"),
    });
    return user;
  }

  /** Links a user who is logged in. */
  async link(user, person = user.email) {
    await this.pass(user, person).catch((error) =>
      error.data.reason === "SSO_LINK_REQUIRED"
        ? user.api.sso.link.mutate({ orgId: this.orgId })
        : Promise.reject(error),
    );
  }

  /** Opens the rest of the account, by an emailed link. */
  async prove(user, keep?) {
    await user.api.sso.sendProofLink.mutate();
    const token = await this.app.linkToken(user.email, "confirm");
    await user.api.sso.prove.mutate({ token, keep });
  }

  /** "OK", or why `client` cannot open the organisation. */
  entry(client) {
    return outcome(client.api.org.get.query({ orgId: this.orgId }));
  }

  async roleOf(email) {
    const text =
      "select role from memberships join identities on id = user_id where org_id = ? and email = ?";
    return (await query(text, this.orgId, email))[0]?.role;
  }
}

/** A company whose connection is live. */
export async function createCompany(
  app,
  { protocol = "saml", isRequired = false, isTested = true } = {},
) {
  const company = await new Company(app).found();
  company.recordName = await company.verify();
  await company.set(
    "saveConnection",
    protocol === "saml" ? { saml: await samlWith() } : { oidc: oidcAt() },
  );

  if (isTested) await company.pass(company.owner, company.owner.email);
  if (isRequired) await company.set("require", { isRequired });
  return company;
}

export const start = async (options?, appOptions?) => {
  const app = new TestApp(appOptions);
  const acme = await createCompany(app, options);
  return { app, acme, owner: acme.owner, orgId: acme.orgId };
};

/** A live connection for `domain`, written straight to D1, for a test whose emails are given. */
export async function plantCompany(app, domain) {
  const orgId = "planted";
  const { sealedSecret, keyId } = await sealSecret(app.container(), orgId, "s3cret");
  await query(
    "insert or ignore into organizations (id, name, slug, created_at) values (?1, ?1, ?1, 0)",
    orgId,
  );
  await query(
    "insert or ignore into sso_domains values (?, ?, '', 1, 0, null, null)",
    orgId,
    domain,
  );
  await query(
    "insert or ignore into sso_connections values (?1, ?1, ?2, null, 'app', ?3, ?4, null, 1, 0, 'MEMBER', null, 0, 0)",
    orgId,
    oidcAt().issuer,
    sealedSecret,
    keyId,
  );
  return new Company(app, orgId);
}

/** Ann has an organisation of her own too. `forged` is a login as her by whoever runs the provider. */
export async function withOtherOrg(appOptions?) {
  const world = await start({}, appOptions);
  const ann = await world.acme.invite(world.acme.at("ann"));
  await world.acme.link(ann);
  const { id: otherId } = await ann.api.org.create.mutate({ name: "Own", switchTo: true });
  return { ...world, ann, otherId, forged: await world.acme.logIn(ann.email) };
}
