// The round trips of each private form of the template, with those of the page that it leads to.
import { expect, test } from "vitest";
import { moveAddress } from "#server/account/tests/changes.ts";
import { programOf } from "#server/api-keys/tests/key.ts";
import { barredHash } from "#server/auth/login/email-availability.ts";
import { connect, vars } from "#server/oauth/tests/browser.ts";
import { Authenticator } from "#server/passkeys/tests/authenticator.ts";
import { connectVendor } from "#server/scim/tests/vendor.ts";
import { Company, oidcAt, samlWith } from "#server/sso/tests/company.ts";
import { codeFor, enrol } from "#server/two-factor/tests/phone.ts";
import { PASSWORD } from "#test/client.ts";
import { png } from "#test/images.ts";
import { query } from "#test/storage.ts";
import { AS_BROWSER, createWorld, privateRoutes } from "./pages.ts";
import { findTrips } from "./trips.ts";

const MOST = 5;
// For the reasons that trips.test.ts gives for their procedures.
const MORE = {
  "/settings/account changePassword": 10,
  "/settings/security removePassword": 6,
  "/settings/two-factor confirm": 7,
  "/orgs/:slug/sso verifyDomain": 6,
  "/orgs/:slug/sso saveSaml": 6,
  "/orgs/:slug/sso saveOidc": 6,
  // These two first read what the confirmation must name.
  "/orgs/:slug/members updateRole": 6,
  "/orgs/:slug/sso removeConnection": 7,
  "/admin/users/:userId ban": 6,
  "/admin/users/:userId endSessions": 6,
  "/admin/users/:userId clearSecondFactor": 6,
  "/admin/users/:userId restoreEmail": 6,
  "/admin/users/:userId erase": 9,
  "/admin/users/:userId/organizations": 6,
};

const set = (change, { id }) => query(`update identities set ${change} where id = ?`, id);
const idOf = async (table) => (await query(`select id from ${table} order by rowid desc`))[0].id;
const after = (prepare, fields?) => async (world) => {
  await prepare(world);
  return fields;
};
const enrolled = (fields?) => after(({ app, owner }) => enrol(app, owner), fields);
const unverified = after(({ owner }) => set("email_verified_at = null", owner));
const reason = { reason: "Asked" };
async function withPasskey({ owner }) {
  await new Authenticator().addTo(owner);
  return { passkeyId: await idOf("passkeys"), name: "Laptop" };
}

const withSso =
  (fieldsOf) =>
  async ({ app, owner, orgId }) => {
    const acme = Object.assign(new Company(app, orgId), { owner });
    await acme.verify("example.com");
    await acme.set("saveConnection", { oidc: oidcAt() });
    await acme.pass(owner, owner.email);
    return fieldsOf(acme);
  };

const withGroup = withSso(async (acme) => ({
  groupId: await (await connectVendor(acme)).addGroup("Admins"),
  role: "ADMIN",
}));

/** By route and intent: the form's fields, or a function that sets the stage and gives them. */
const FORMS = {
  "/dashboard": unverified,
  "/auth/verify-email": unverified,
  "/auth/restore": after(({ owner }) => set("delete_at = 9e12", owner)),
  "/settings/profile": { name: "Ann" },
  "/settings/profile setPicture": { picture: new File([png()], "ann.png") },
  "/settings/profile removePicture": {},
  "/settings/account changePassword": { currentPassword: PASSWORD, newPassword: "NewSecret2" },
  "/settings/account changeEmail": { newEmail: "new@example.com" },
  "/settings/account cancelEmailChange": after(({ owner }) =>
    owner.api.account.changeEmail.mutate({ newEmail: "new@example.com" }),
  ),
  "/settings/account export": {},
  "/settings/export": {},
  "/settings/account delete": after(() => query("delete from organizations")),
  "/settings/security removePassword": withPasskey,
  "/settings/security": after(({ owner }) => set("password_hash = null", owner), {
    newPassword: "NewSecret2",
  }),
  "/settings/connections link": { provider: "github" },
  "/settings/connections": after(
    ({ owner }) => connect(owner, "github", { id: 1, email: owner.email }),
    { provider: "github" },
  ),
  "/settings/passkeys begin": { name: "Phone" },
  async "/settings/passkeys add"({ owner }) {
    const options = await owner.api.passkey.registrationOptions.query();
    const api = {
      passkey: { registrationOptions: { query: () => options }, add: { mutate: (it) => it } },
    };
    const { response } = await new Authenticator().addTo({ api });
    return { name: "Phone", passkeyToken: JSON.stringify(response) };
  },
  "/settings/passkeys rename": withPasskey,
  "/settings/passkeys remove": withPasskey,
  "/settings/two-factor prove": enrolled(),
  "/settings/two-factor begin": {},
  "/settings/two-factor confirm": async ({ app, owner }) => ({
    code: codeFor(app, (await owner.api.twoFactor.begin.mutate()).secret),
  }),
  "/settings/two-factor regenerate": enrolled(),
  "/settings/two-factor disable": enrolled(),
  "/settings/api-keys create": { name: "Bot", scopes: "profile:read" },
  "/settings/api-keys revoke": async ({ app, owner }) => ({
    keyId: (await programOf(app, owner)).keyId,
  }),
  "/settings/connected-apps": async () => ({ id: await idOf("mcp_grants") }),
  "/oauth/authorize allow": { scopes: "profile:read" },
  "/oauth/authorize deny": {},
  "/settings/sessions revokeOthers": after(({ app, owner }) => app.logIn(owner.email)),
  async "/settings/sessions"({ app, owner }) {
    await app.logIn(owner.email);
    return { sessionId: await idOf("sessions") };
  },
  "/orgs/new": { name: "Beta" },
  "/orgs/switch": ({ orgId }) => ({ orgId }),
  async "/deleted-orgs"({ owner, orgId }) {
    await owner.api.org.delete.mutate({ orgId });
    return { orgId };
  },
  "/orgs/:slug/members invite": { email: "new@example.com", role: "MEMBER" },
  "/orgs/:slug/members sendAgain": async ({ invite }) => {
    await invite("new@example.com");
    return { invitationId: await idOf("invitations"), email: "new@example.com", role: "MEMBER" };
  },
  "/orgs/:slug/members/role": ({ member }) => ({
    userId: member.id,
    role: "VIEWER",
    from: "MEMBER",
  }),
  "/orgs/:slug/members cancel": ({ invite }) => invite("new@example.com"),
  "/orgs/:slug/members updateRole": ({ member }) => ({
    userId: member.id,
    role: "OWNER",
    from: "MEMBER",
  }),
  "/orgs/:slug/members remove": ({ member }) => ({ userId: member.id }),
  "/orgs/:slug/settings update": { name: "Renamed" },
  "/orgs/:slug/settings twoFactor": enrolled({ isRequired: "true" }),
  "/orgs/:slug/settings leave": after(() => query("update memberships set role = 'OWNER'")),
  "/orgs/:slug/settings delete": {},
  "/auth/confirm/:token? mail": {},
  "/auth/confirm/:token? password": { password: PASSWORD },
  "/settings/sso": withSso(({ orgId }) => ({ orgId })),
  "/orgs/:slug/sso addDomain": { domain: "acme.example" },
  "/orgs/:slug/sso verifyDomain": withSso(async (acme) => {
    await acme.publish();
    return { domain: acme.domain };
  }),
  "/orgs/:slug/sso removeDomain": withSso(() => ({ domain: "example.com" })),
  "/orgs/:slug/sso saveSaml": () => samlWith(),
  "/orgs/:slug/sso saveOidc": oidcAt(),
  "/orgs/:slug/sso removeConnection": withSso(async (acme) => ({
    issuer: (await acme.set("get")).connection.issuer,
  })),
  "/orgs/:slug/sso require": withSso(() => ({ isRequired: "true" })),
  "/orgs/:slug/sso setJoinRole": withSso(() => ({ role: "VIEWER" })),
  "/orgs/:slug/directory createToken": {},
  "/orgs/:slug/directory revokeToken": withSso(async (acme) => {
    await connectVendor(acme);
    return { tokenId: await idOf("scim_tokens") };
  }),
  "/orgs/:slug/directory mapGroup": withGroup,
  "/orgs/:slug/directory/role": withGroup,
  async "/admin"() {
    await query("insert into barred_addresses values (?)", barredHash("old@example.com"));
    return { email: "old@example.com" };
  },
  "/admin/jobs": after(
    () =>
      query(
        "insert into jobs (id, name, payload, attempts, created_at) values ('j', 'session.evict', '[]', 25, 0)",
      ),
    { jobId: "j" },
  ),
  "/admin/users/:userId ban": reason,
  "/admin/users/:userId unban": after(({ member }) => set("is_banned = 1", member), reason),
  "/admin/users/:userId endSessions": {},
  "/admin/users/:userId sendResetLink": {},
  "/admin/users/:userId clearSecondFactor": after(({ app, member }) => enrol(app, member), reason),
  async "/admin/users/:userId restoreEmail"({ app, member }) {
    const { email } = member;
    await moveAddress(app, member, "new@example.com");
    return { ...reason, email };
  },
  "/admin/users/:userId impersonate": reason,
  "/admin/users/:userId erase": after(({ member }) => set("email_verified_at = null", member)),
  async "/admin/users/:userId/organizations"({ orgId, member }) {
    await query("delete from memberships where role = 'OWNER'");
    return { orgId, email: member.email };
  },
};

test.each(Object.keys(FORMS))("%s", async (name) => {
  const world = await createWorld(vars);
  const { app, owner } = world;
  const [pattern, intent = ""] = name.split(" ");
  const fields = typeof FORMS[name] === "function" ? await FORMS[name](world) : FORMS[name];
  const path = pattern === "/admin" ? "/admin?index" : world.pathOf(pattern);
  const trips = await findTrips(app, async () => {
    const response = await owner.post(path, { intent, ...fields });
    expect(response.status, await response.text()).toBeLessThan(400);
    const next = response.headers.get("Location");
    if (next) await (await owner.fetch(next, AS_BROWSER)).text();
  });
  expect(trips.length).toBeLessThanOrEqual(MORE[name] ?? MOST);
});

test("every private form is measured", () => {
  const sources = import.meta.glob("../../../../app/routes/**/*.tsx", {
    eager: true,
    query: "?raw",
    import: "default",
  });
  const forms = privateRoutes
    .filter((it) => it.hasAction)
    .flatMap(({ id, pattern }) => {
      const source = sources[`../../../../app/${id}.tsx`];
      const intents = [...source.matchAll(/(?:case|"intent"\) [!=]==) "(\w+)"/g)];
      return intents.length > 0 ? intents.map((it) => `${pattern} ${it[1]}`) : pattern;
    });
  expect(forms.length).toBeGreaterThan(40);
  expect(forms.filter((it) => !(it in FORMS))).toEqual([]);
});
