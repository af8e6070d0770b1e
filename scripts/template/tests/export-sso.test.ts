import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { SQLiteSyncDialect } from "drizzle-orm/sqlite-core";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { outcome, PASSWORD, TestClient } from "#test/client.ts";
import { startIdentityProvider } from "#test/services/identity-provider.ts";
import config from "../../../cruz.config.ts";
import { startServer } from "../../../e2e/server.ts";
import { exportUsers, listLeftOut } from "../../../packages/cli/src/import/export-users.ts";
import { importUsers } from "../../../packages/cli/src/import/import-users.ts";
import { listNeeds } from "../../../packages/cli/src/import/needs.ts";
import { listTables } from "../../../packages/cli/src/import/own-format.ts";

const folder = mkdtempSync(path.join(tmpdir(), "export-"));
const file = path.join(folder, "users.jsonl");
const provider = await startIdentityProvider();

/** A deployed app, with secrets of its own. */
async function startApp() {
  const JWT_SECRET = crypto.randomUUID();
  const server = await startServer({ JWT_SECRET, ...provider.vars });
  const db = await server.miniflare.getD1Database("DB");
  async function batch(...statements) {
    process.env.PROD_VARS = `JWT_SECRET=${JWT_SECRET}`;
    const queries = statements.map((it) => new SQLiteSyncDialect().sqlToQuery(it));
    const results = await db.batch(queries.map((it) => db.prepare(it.sql).bind(...it.params)));
    return results[0].results;
  }
  const send = (url, init) => fetch(server.url + url, init);
  return { ...server, db, batch, client: (headers?) => new TestClient(send, headers) };
}

const [source, target] = [await startApp(), await startApp()];
const at = (name) => `${name}@acme.example`;
const exportFrom = (app) => Array.fromAsync(exportUsers(app.batch, true));
let orgId, key;

async function pass(app, name, client = app.client()) {
  const { url } = await client.api.sso.start.mutate({ orgId });
  const init = { method: "POST", body: JSON.stringify({ email: at(name) }), redirect: "manual" };
  const query = new URL((await fetch(url, init)).headers.get("Location")).search;
  const { user } = await client.api.sso.complete.mutate({ orgId, query });
  return Object.assign(client, { id: user?.id });
}

async function runImport({ before = "", keepsUsers = false, ...flags } = {}) {
  for (const table of keepsUsers ? [] : ["identities", "organizations", "barred_addresses"])
    await target.db.exec(`delete from ${table}`);
  if (before) await target.db.exec(before);
  const log = vi.spyOn(console, "log").mockClear();
  const usual = { files: [file], isRemote: true, limit: Infinity, answers: {}, issuers: {} };
  const totals = await importUsers(target.batch, { ...usual, ...flags });
  return { ...totals, output: log.mock.calls.join("\n") };
}

beforeAll(async () => {
  const boss = source.client();
  await boss.api.auth.register.mutate({ email: at("boss"), password: PASSWORD });
  await source.query("update identities set email_verified_at = 1");
  ({ id: orgId } = await boss.api.org.create.mutate({ name: "Acme" }));
  const domain = { orgId, domain: "acme.example" };
  const { recordName, recordValue: record } = await boss.api.sso.addDomain.mutate(domain);
  const put = { method: "PUT", body: JSON.stringify({ record }) };
  await fetch(`${provider.url}/dns-query?name=${recordName}`, put);
  await boss.api.sso.verifyDomain.mutate(domain);
  const oidc = { issuer: `${provider.url}/oidc/main`, clientId: "app", clientSecret: "s3cret" };
  await boss.api.sso.saveConnection.mutate({ orgId, oidc });
  await pass(source, "boss", boss);
  await boss.api.sso.require.mutate({ orgId, isRequired: true });
  ({ key } = await boss.api.apiKey.create.mutate({ name: "CI", scopes: ["org:read"], orgId }));
  await pass(source, "ann");
  for (const name of ["removed", "erased", "early"])
    await boss.api.member.remove.mutate({ orgId, userId: (await pass(source, name)).id });
  const idOf = (name) => `(select id from identities where email = '${at(name)}')`;
  await source.db.exec(`delete from identities where id = ${idOf("erased")}
    delete from sso_removals where user_id = ${idOf("early")}
    insert into barred_addresses values ('hash')
    insert into earlier_emails values (${idOf("ann")}, 'ann@example.com', ${Date.now()})
    insert into scim_tokens (id, org_id, token_hash, prefix, created_at, state, security_stamp) values ('t', '${orgId}', '', '', 1, 'announced', '')`);
  // Those who have left come first, before any member has brought the organisation.
  const users = (await exportFrom(source)).toSorted((a, b) => b.email.localeCompare(a.email));
  writeFileSync(file, users.map((it) => JSON.stringify(it)).join("\n"));
});

afterAll(async () => {
  provider.close();
  await Promise.all([source.close(), target.close()]);
  rmSync(folder, { recursive: true });
});

test("single sign-on works in an app with other secrets, over several runs and with new ids", async () => {
  await runImport({ limit: 1 });
  const { added, output } = await runImport({ keepsUsers: true });
  expect([added, output]).toEqual([3, expect.stringContaining("acme had a SCIM directory")]);
  const entry = (client) => outcome(client.api.org.get.query({ orgId }));

  expect(await entry(await pass(target, "ann"))).toBe("OK");
  const boss = target.client();
  const { user } = await boss.api.auth.login.mutate({ email: at("boss"), password: PASSWORD });
  expect(await entry(boss)).toBe("SSO_REQUIRED");
  expect(await entry(await pass(target, "boss"))).toBe("OK");
  expect(await entry(target.client({ Authorization: `Bearer ${key}` }))).toBe("OK");
  expect(await target.query("select saved_by from sso_connections")).toEqual([
    { saved_by: user.id },
  ]);
  for (const name of ["removed", "erased", "early"])
    await expect(pass(target, name), name).rejects.toThrow(/removed/);
});

test("an export reads back whole, and says what it leaves out", async () => {
  await runImport({ keepsIds: true });
  expect(await listLeftOut(source.batch)).toEqual([expect.stringMatching(/^SCIM tokens.*: 1$/)]);
  const read = async (app) =>
    JSON.stringify(await exportFrom(app)).replace(/"hadDirectory":\d/g, "");
  expect(await read(target)).toBe(await read(source));
  for (const table of ["barred_addresses", "earlier_emails"])
    expect(await target.query(`select * from ${table}`)).toHaveLength(1);
});

test("the schema check covers each column that an import inserts", async () => {
  const own = { isAdmin: true, rows: { unsettled_emails: [{ email: "x@example.com" }] } };
  const admin = {
    email: at("admin"),
    verified: true,
    totp_secret: "JBSWY3DPEHPK3PXP",
    cruz_starter: own,
  };
  const more = path.join(folder, "more.jsonl");
  writeFileSync(more, JSON.stringify(admin));
  const watched = vi.spyOn(target, "batch");
  onTestFinished(() => watched.mockRestore());
  await runImport({ files: [file, more] });
  const sent = watched.mock.calls.flat().map((it) => new SQLiteSyncDialect().sqlToQuery(it).sql);
  const inserts = [...sent.join("\n").matchAll(/^insert [a-z ]*into (\w+) \((.*?)\)/gm)];
  const needs = listNeeds(await listTables(target.batch));
  expect(new Set(inserts.map(([, table]) => table)).size).toBeGreaterThan(15);
  for (const [, table, columns] of inserts)
    expect(new Set(needs[table]?.inserts.split(" ")), table).toEqual(new Set(columns.split(/, ?/)));
});

test("another organisation keeps its domain, and one that is here keeps its settings", async () => {
  const before = `insert into organizations (id, name, slug, created_at) values ('o', 'O', 'o', 1)
    insert into sso_domains values ('o', 'acme.example', '', 1, 1, null, null)`;
  expect((await runImport({ before })).output).toContain("must verify acme.example again");
  expect(await target.query("select org_id from sso_domains where is_verified")).toEqual([
    { org_id: "o" },
  ]);

  await runImport({ limit: 3 });
  const { output } = await runImport({ keepsUsers: true, before: "delete from sso_connections" });
  expect(output).toContain("keeps the single sign-on settings that it has here");
  expect(await target.query("select * from sso_connections")).toEqual([]);
});

test("with the feature off it is stored, and without its tables the users wait", async () => {
  config.sso.enabled = false;
  onTestFinished(() => void (config.sso.enabled = true));
  expect((await runImport()).output).toContain("until sso is switched on: 4");
  expect(await target.query("select is_required from sso_connections")).toEqual([
    { is_required: 1 },
  ]);

  await target.db.exec("alter table sso_connections rename to away");
  onTestFinished(() => target.db.exec("alter table away rename to sso_connections"));
  expect(await runImport()).toMatchObject({
    added: 0,
    waiting: 4,
    output: expect.stringContaining("--without-sso"),
  });
  expect(await runImport({ dropsSso: true })).toMatchObject({ added: 4, waiting: 0 });
  expect(await target.query("select * from memberships")).toHaveLength(2);
});
