// The round trips that docs/performance.md promises, for each page and procedure of the template.
import { expect, test } from "vitest";
import { programOf } from "#server/api-keys/tests/key.ts";
import { createTeam } from "#server/orgs/tests/team.ts";
import { TestApp } from "#test/app.ts";
import { PASSWORD } from "#test/client.ts";
import { isInherited } from "#test/inherited.ts";
import { expectEntries, procedures, scenarios } from "#test/procedures.ts";
import { clearStorage, dumpD1 } from "#test/storage.ts";
import { AS_BROWSER, createWorld, privateRoutes } from "./pages.ts";
import { findTrips, findWrites } from "./trips.ts";

const MOST = { query: 2, mutation: 3 };
const FEWER = { "auth.session": 1, "auth.login": 2, "auth.refreshToken": 2, "org.update": 2 };
const MORE = {
  // It reads an account, writes, and waits for KV to forget the sessions that it ended.
  "account.removePassword": 4,
  "account.delete": 4,
  "admin.ban": 4,
  "admin.endSessions": 4,
  "admin.clearSecondFactor": 4,
  "admin.restoreEmail": 4,
  "passkey.reauthenticate": 4,
  "passkey.login": 4,
  // A guess is counted before it is checked.
  "account.changePassword": 4,
  "auth.reauthenticate": 4,
  "twoFactor.confirm": 5,
  "twoFactor.verify": 5,
  // It finds its account by a link, a code or a provider, and may have to create or reclaim it.
  "account.confirmEmailChange": 5,
  "account.undo": 5,
  "auth.listKeepable": 3,
  "auth.resetPassword": 5,
  "auth.reclaim": 4,
  "emailCode.verify": 7,
  "magicLink.verify": 5,
  "oauth.complete": 6,
  "oauth.finishSignUp": 4,
  "oauth.confirmAddress": 4,
  "sso.complete": 9,
  "sso.finish": 7,
  "sso.link": 8,
  "sso.getWaiting": 3,
  "sso.prove": 4,
  // It looks at how much there is to read, to delete or to announce.
  "account.export": 5,
  "admin.eraseUnverified": 7,
  "org.delete": 4,
  "org.appointOwner": 4,
  "sso.verifyDomain": 4,
  "sso.saveConnection": 4,
  "sso.removeConnection": 4,
  "scim.createToken, then a deactivation": 6,
  "scim.createToken, then deleting a user": 6,
  "scim.createToken, then deleting a group": 8,
  // Its scenario asks for the options too.
  "passkey.add": 5,
};

test("every procedure of the template has a scenario, though an owner's needs none", () => {
  const paths = Object.keys(procedures).filter((path) => procedures[path] !== "subscription");
  expectEntries(
    scenarios.map(({ name }) => name),
    paths,
    "tests/scenarios.ts",
  );
});

/** An attempt is counted even when it does nothing. */
async function readStored(app) {
  await app.settle();
  return JSON.stringify({ ...(await dumpD1()), throttles: [] });
}

test("no procedure makes more round trips than its kind may", async () => {
  for (const { name, path, arrange } of scenarios.filter((it) => isInherited(it.folder))) {
    await clearStorage();
    const app = new TestApp();
    const act = await arrange(app);
    const before = await readStored(app);
    const trips = await findTrips(app, act);
    // Or the fault test would have nothing to lose.
    if (procedures[path] === "mutation" && !name.includes("stores nothing"))
      expect.soft((await readStored(app)) === before, `${name} stores nothing`).toBe(false);
    const renewal = name.includes("renewal") ? 1 : 0;
    const most = FEWER[path] ?? MORE[name] ?? MORE[path] ?? MOST[procedures[path]];
    expect.soft(trips.length, name).toBeLessThanOrEqual(most + renewal);
  }
}, 120_000);

test("a private page makes two, as a document and as data, and the dashboard one", async () => {
  const { app, owner, pathOf } = await createWorld();
  const pages = privateRoutes.filter((it) => it.hasDefaultExport);
  expect(pages.length).toBeGreaterThan(20);
  for (const { pattern } of pages)
    for (const path of [pathOf(pattern), pathOf(pattern, ".data")]) {
      const trips = await findTrips(app, async () => (await owner.fetch(path, AS_BROWSER)).text());
      expect.soft(owner.response.status, path).toBeLessThan(400);
      expect.soft(trips.length, path).toBeLessThanOrEqual(pattern === "/dashboard" ? 1 : 2);
      expect.soft(trips[0], `${path} looks the caller up once`).toHaveLength(1);
    }
});

test("a batch of queries makes two, by cookie, bearer token, JWT or API key", async () => {
  const app = new TestApp();
  const { owner, orgId } = await createTeam(app);
  const program = await programOf(app, owner, { orgId, scopes: ["org:read", "member:read"] });
  const writer = await programOf(app, owner);
  const jwt = app.bearer((await owner.api.auth.issueTokens.mutate()).accessToken);
  const input = encodeURIComponent(JSON.stringify({ 0: { orgId }, 1: { orgId }, 2: { orgId } }));
  for (const client of [owner, app.bearer(owner.token), jwt, program])
    for (const act of [
      () => client.fetch(`/api/trpc/org.get,member.list,org.get?batch=1&input=${input}`),
      () => client.api.org.get.query({ orgId }),
      () => client.api.member.list.query({ orgId }),
      () =>
        client === program
          ? writer.api.profile.update.mutate({ name: "Ann" })
          : client.api.org.update.mutate({ orgId, name: crypto.randomUUID() }),
    ]) {
      expect((await findTrips(app, act)).length, String(act)).toBe(2);
      expect(client.response.status).toBe(200);
    }
});

test("a login writes 20 rows if it starts all three of its rate limits, and then 17", async () => {
  const app = new TestApp();
  const { email } = await app.signUp();
  const { api, cookies } = app.client();
  for (const rows of [20, 17]) {
    const writes = await findWrites(app, () =>
      api.auth.login.mutate({ email, password: PASSWORD }),
    );
    expect(writes.reduce((sum, it) => sum + it)).toBe(rows);
    cookies.clear();
  }
});
