import { readFileSync } from "node:fs";
import { SQLiteSyncDialect } from "drizzle-orm/sqlite-core";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startResend } from "#test/services/resend.ts";
import { startServer } from "../../../e2e/server.ts";
import { checkAssumptions } from "../../../packages/cli/src/doctor/assumptions.ts";
import { leaveJob } from "../../../packages/cli/src/doctor/jobs.ts";
import { requireSent } from "../../../packages/cli/src/doctor/mail.ts";
import { readMigrations } from "../../../packages/cli/src/lib/migration-check.ts";
import { refuse, runAgainst, startCloudflare } from "./cloudflare.ts";
import { createProject } from "./project.ts";

const project = createProject();
const { account, url, close } = await startCloudflare();
const remote = (name, ...flags) => runAgainst(url, project, name, [...flags, "--remote"]);
const count = (table) => account.db.prepare(`select count(*) as n from ${table}`).get().n;
const writeUsers = (total) =>
  project.write(
    "users.csv",
    `email\n${Array.from({ length: total }, (_, n) => `u${n}@example.com`).join("\n")}`,
  );
const lost = () => refuse(7500, 400, "D1_ERROR: Network connection lost.");

beforeAll(async () => {
  await project.create();
  Object.assign(project.env, { CLOUDFLARE_API_BASE_URL: url, CLOUDFLARE_API_TOKEN: "test-token" });
  account.databases.push({ name: "my-app", uuid: "one" });
  for (const sql of Object.values(readMigrations())) account.db.exec(sql);
});
afterAll(close);

/** Each call fails first by a rate limit, then before it takes effect, and then after. */
function beFlaky() {
  let calls = 0;
  account.intercept = (call, answer) => {
    if (!call.includes("/d1/")) return answer();
    const turn = calls++ % 4;
    if (turn === 0)
      return new Response("Slow down", { status: 429, headers: { "Retry-After": "9" } });
    if (turn === 1) return lost();
    const response = answer();
    return turn === 2 ? new Response("Bad gateway", { status: 502 }) : response;
  };
}

test("an import that is cut off resumes, and no blip loses or repeats a write", async () => {
  writeUsers(1200);
  account.intercept = (_, answer) => (count("identities") < 500 ? answer() : lost());
  expect((await remote("users import", "users.csv")).output).toContain(
    "Run the same command again",
  );
  beFlaky();
  expect((await remote("users import", "users.csv")).output).toMatch(
    /700 imported, 500 already had an account[^]*again in 9 s[^]*\d rows done…/,
  );
  expect([count("identities"), count("jobs")]).toEqual([1200, 1200]);
  expect(account.db.prepare("select sum(count) as n from sign_up_days").get().n).toBe(1200);

  account.db.exec("update identities set email_verified_at = 1");
  expect((await remote("users grant", "u1@example.com")).isOk).toBe(true);
  expect(count("audit_log")).toBe(1);
  expect((await remote("users export", "all.jsonl")).output).toMatch(
    /1200 users are in[^]*\d users exported…/,
  );
});

test("a command that does not fit the schema names the table and the column, and changes nothing", async () => {
  account.intercept = (_, answer) => answer();
  project.write("new.csv", "email\nnew@example.com");
  const changes = () => account.db.prepare("select total_changes() as n").get().n;
  const before = changes();
  const required = (table) => [
    `alter table ${table} rename to away; create table ${table} (tenant text not null,
      ${account.db.prepare("select group_concat(name) as names from pragma_table_info(?)").get(table).names})`,
    `drop table ${table}; alter table away rename to ${table}`,
    `${table} has a column tenant that is NOT NULL with no default.*\\.default`,
  ];
  const renamed = (table, column) => [
    `alter table ${table} rename ${column} to away`,
    `alter table ${table} rename away to ${column}`,
    `${table} has no column ${column}.*bring it back`,
  ];
  for (const [command, [change, undo, message]] of [
    ["users import new.csv", renamed("identities", "locale")],
    ["users grant u2@example.com", required("admins")],
    ["users grant u2@example.com", required("throttles")],
    ["users logout --keys", renamed("api_keys", "id")],
    ["jobs retry", renamed("jobs", "attempts")],
    ["doctor --mail ann@example.com", required("jobs")],
    ["doctor", required("throttles")],
  ]) {
    account.db.exec(change);
    const result = await remote(command).finally(() => account.db.exec(undo));
    const output = expect.stringMatching(`nothing was changed[^]*${message}[^]*db:generate`);
    expect([command, result, changes()]).toEqual([command, { isOk: false, output }, before]);
  }
});

test("on the Free plan a large import warns first, and --limit spreads it over days", async () => {
  account.intercept = (_, answer) => answer();
  project.write(
    "cruz.config.ts",
    project.read("cruz.config.ts").replace("app:", "freePlan: true, app:"),
  );
  writeUsers(3400);
  expect((await remote("users import", "users.csv", "--dry-run")).output).toMatch(
    /^Warning: this may import 3400 users on the Free plan/,
  );
  const importSome = async () =>
    (await remote("users import", "users.csv", "--limit", "2000")).output;
  expect(await importSome()).toMatch(/^(?!Warning)[^]*2000 imported/);
  expect(await importSome()).toContain("200 imported, 3200 already");
});

test("the doctor raises the alarm, and its report has no secret", async () => {
  project.write(".prod.vars", "EMAIL_API_KEY=re_secret\nAPP_URL=https://app.example.com");
  account.db
    .exec(`delete from jobs; insert into jobs (id, name, payload, attempts, created_at, run_at, last_error)
    values (1, 'email.send', '{}', 5, 1, 9e12, 'Down')`);
  const { output } = await remote("doctor");
  expect(output).toMatch(/Mail keeps failing[^]*ok +A REST batch is atomic/);
  const report = output.split("For a bug report")[1];
  expect(report).toMatch(/wrangler 4[^]*FAIL +The cleanup cron/);
  expect(report).not.toMatch(/re_secret|example\.com|my-app/);
  expect(count("jobs")).toBe(1);
  account.db.exec("update jobs set run_at = null");
  expect((await remote("jobs", "discard", "1")).output).toContain("deleted: 1");
});

/** The built app in workerd, whose cron runs once after a job is stored. */
async function startApp(vars) {
  const server = await startServer(vars);
  onTestFinished(server.close);
  const db = await server.miniflare.getD1Database("DB");
  const worker = await server.miniflare.getWorker();
  async function batch(...statements) {
    const queries = statements.map((it) => new SQLiteSyncDialect().sqlToQuery(it));
    const [first] = await db.batch(queries.map((it) => db.prepare(it.sql).bind(...it.params)));
    if (queries[0].sql.startsWith("insert into jobs")) await worker.scheduled();
    return first.results;
  }
  return { server, batch };
}

test("the doctor's test of cron, queue, D1 and hashing passes in workerd, and leaves nothing", async () => {
  const { server, batch } = await startApp({});
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  expect(await checkAssumptions(batch)).toEqual([]);
  expect(log.mock.calls.flat().filter((it) => it.startsWith("ok"))).toHaveLength(7);
  expect(await server.query("select 1 from jobs")).toEqual([]);
});

test("--mail sends through the app, and explains the provider's answer", async () => {
  const resend = await startResend();
  onTestFinished(resend.close);
  const vars = { EMAIL_PROVIDER: "resend", EMAIL_API_KEY: "re_test", RESEND_API_URL: resend.url };
  async function fail(EMAIL_FROM, to) {
    const { batch } = await startApp({ ...vars, EMAIL_FROM });
    await leaveJob(batch, "id", "email.send", { to, subject: "Test", text: "Hi", html: "Hi" });
    return requireSent(batch, "id", 20).catch(String);
  }
  expect(await fail("a@resend.dev", "ann@example.com")).toMatch(/address \(…\)[^]*its sandbox/);
  expect(await fail("a@unverified.example", "ann@example.com")).toContain(
    "has not verified the domain",
  );
  expect(await fail("a@example.com", "429-daily_quota_exceeded@example.com")).toContain(
    "quota is used up",
  );

  const local = { JWT_SECRET: crypto.randomUUID(), APP_URL: "http://localhost:5173" };
  const lines = Object.entries({ ...vars, ...local, EMAIL_FROM: "a@example.com" });
  project.write(".dev.vars", lines.map((it) => it.join("=")).join("\n"));
  expect((await project.cruz("doctor", "--mail", "ann@example.com")).output).toContain(
    "The provider accepted it",
  );
  expect(await (await fetch(`${resend.url}/sent`)).json()).toMatchObject([
    { to: "ann@example.com" },
  ]);
});

test("everyone is logged out in small batches, through blips, and each session is evicted once", async () => {
  project.write("cruz.config.ts", project.read("cruz.config.ts").replace("freePlan: true, ", ""));
  const upTo = (total) =>
    `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${total})`;
  account.db.exec(`delete from jobs;
    insert into identities (id, email, security_stamp, created_at) values ('me', 'me', '', 1);
    ${upTo(1100)} insert into sessions (id, token_hash, user_id, created_at, authenticated_at, last_seen_at, expires_at)
      select 's' || i, 'h' || i, 'me', 1, 1, 1, 9e12 from n;
    ${upTo(2000)} insert into refresh_tokens (token_hash, session_id, expires_at) select i, 's' || (100 + i % 20), 9e12 from n`);
  expect((await remote("users logout", "--dry-run")).output).toMatch(/would end.*: 1100/);

  beFlaky();
  const flaky = account.intercept;
  const changes = () => account.db.prepare("select total_changes() as n").get().n;
  const marks = [changes()];
  account.intercept = (call, answer) => marks.push(changes()) && flaky(call, answer);
  expect((await remote("users logout")).output).toMatch(
    /ended.*: 1100[^]*JWTs[^]*revoked[^]*API keys/,
  );
  // With its indexes, each is up to five written rows.
  expect(Math.max(...marks.slice(1).map((it, at) => it - marks[at]))).toBeLessThan(1000);
  expect([count("sessions"), count("refresh_tokens")]).toEqual([0, 0]);
  const jobs = account.db.prepare("select payload from jobs where name = 'session.evict'").all();
  const hashes = jobs.map((it) => JSON.parse(it.payload));
  expect([hashes.flat().length, new Set(hashes.flat()).size]).toEqual([1100, 1100]);
  expect(Math.max(...hashes.map((it) => it.length))).toBe(8);
});

test("--keys also revokes what programs hold, which a restored backup may have brought back", async () => {
  for (const file of ["server/mcp/feature.json", "server/scim/feature.json"])
    project.write(file, readFileSync(file, "utf8"));
  account.db
    .exec(`insert into identities (id, email, security_stamp, created_at) values ('u', 'u', '', 1);
    insert into organizations (id, name, slug, created_at) values ('o', 'o', 'o', 1);
    with recursive n(i) as (select 1 union all select i + 1 from n where i < 120)
      insert into api_keys (id, user_id, key_hash, prefix, name, scopes, created_at) select i, 'u', i, '', '', '[]', 1 from n;
    insert into mcp_grants (id, user_id, security_stamp, client_id, name, scopes, has_shown_second_factor,
      redirect_uri, code_hash, code_challenge, created_at, expires_at) values ('g', 'u', '', '', '', '[]', 0, '', '', '', 1, 9e12);
    insert into scim_tokens (id, org_id, token_hash, prefix, created_at, state, security_stamp)
      values ('a', 'o', 'a', '', 1, 'live', ''), ('b', 'o', 'b', '', 1, 'announced', '')`);
  const states = () => account.db.prepare("select state from scim_tokens order by id").all();
  const left = () => [count("api_keys"), count("mcp_grants"), ...states().map((it) => it.state)];

  beFlaky();
  expect((await remote("users logout")).output).toContain("SCIM tokens still work. Add --keys");
  expect((await remote("users logout", "--keys", "--dry-run")).output).toMatch(
    /API keys that would end.*: 120/,
  );
  expect(left()).toEqual([120, 1, "live", "announced"]);
  expect((await remote("users logout", "--keys")).output).toContain("API keys ended: 120");
  expect(left()).toEqual([0, 0, "ended", "announced"]);
});
