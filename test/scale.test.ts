import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { DAY, TestApp } from "./app.ts";
import { scenarios } from "./procedures.ts";
import { count, dumpD1, query } from "./storage.ts";

const ROWS = 100_000;
const SLACK = 12;
// A listed row may come with its profile, and SQLite reads a row twice to delete it.
const READS_PER_ROW = 2;
// Deleting a row also looks for the rows that refer to it.
const lookupsFor = (sql, { changes }) => (sql.startsWith("delete") ? changes : 0);

const MEANT_TO_SCAN: string[] = [
  // The SQL of each statement that may read more than it gives, as a failure prints it.
];

async function fill(now) {
  const later = now + 400 * DAY * 1000;
  const columnsAndValues = {
    identities: [
      "id, email, security_stamp, created_at",
      `'u' || n, 'crowd' || n || '@example.com', 's', ${now}`,
    ],
    profiles: ["user_id", "'u' || n"],
    sessions: [
      "id, token_hash, user_id, created_at, authenticated_at, last_seen_at, expires_at",
      `'s' || n, n, 'u' || n, 0, 0, 0, ${later}`,
    ],
    audit_log: ["user_id, action, created_at", `'u' || n, 'login', ${later}`],
    refresh_tokens: ["token_hash, session_id, expires_at", `n, 's' || n, ${later}`, 1000],
    email_tokens: [
      "token_hash, purpose, user_id, email, expires_at",
      `n, 'p', 'u' || n, n, ${later}`,
      1000,
    ],
    throttles: ["key, count, resets_at", `n, 1, ${later}`, 1000],
    jobs: [
      "id, name, payload, user_id, attempts, created_at",
      "n, 'failed', '{}', 'u' || n, 1, 0",
      1000,
    ],
    organizations: ["id, name, slug, created_at", "'o' || n, n, 'o' || n, 0", 1000],
    memberships: ["org_id, user_id, role, created_at", "'o' || n, 'u' || n, 'OWNER', 0", 1000],
  };
  const tables = Object.keys(await dumpD1());
  for (const [table, [columns, values, rows = ROWS]] of Object.entries(columnsAndValues)) {
    if (!tables.includes(table)) continue;
    await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows})
      insert into ${table} (${columns}) select ${values} from numbers`);
  }
}

/** The tables that a statement reads from end to end. The plan shows it even while they are empty. */
async function findScans(sql, values) {
  // Reading the first few rows in the order in which they are stored stops early.
  const isFirstFew = /\blimit\b/i.test(sql) && !/\bwhere\b/i.test(sql);
  const plan = (await query(`explain query plan ${sql}`, ...values)).map((step) => step.detail);
  if (isFirstFew && !plan.join().includes("TEMP B-TREE")) return [];
  const made = plan.map((step) => /^(?:CO-ROUTINE|MATERIALIZE) (.+)/.exec(step)?.[1]);
  return plan.filter(
    (step) =>
      /^SCAN (?!.*(CONSTANT ROW|VIRTUAL TABLE|VALUES CLAUSE))|AUTOMATIC/.test(step) &&
      !made.includes(step.split(" ")[1]),
  );
}

// Before an erasure, the app tries each foreign key for each row, up to a limit.
const isCascadeWalk = (sql) => sql.includes("with recursive _down");

const isWasteful = ({ sql, read, used, scans }) =>
  !MEANT_TO_SCAN.includes(sql) &&
  ((read > used + SLACK && !isCascadeWalk(sql)) || scans.length > 0);

/** Runs `act` and its jobs, and gives D1's own counts and plan for each statement. */
async function measure(app, act) {
  const statements = [];
  await app.settle();
  app.intercept = async (call) => {
    if (call.binding !== "d1") return call.run();
    // `raw` gives no counts, so the statement goes as a batch of one.
    const results = await env.DB.batch(call.statements);
    const texts = call.text.split(";\n");
    const scans = await Promise.all(texts.map((sql, index) => findScans(sql, call.values[index])));
    statements.push(
      ...results.map(({ meta, results: rows }, index) => ({
        sql: texts[index],
        scans: scans[index],
        read: meta.rows_read,
        used: READS_PER_ROW * (rows.length + meta.changes) + lookupsFor(texts[index], meta),
      })),
    );
    if (call.method !== "raw") return call.method ? results[0] : results;
    return call.text.startsWith("select") ? call.run() : results[0].results.map(Object.values);
  };
  await act();
  await app.settle();
  app.takeDown();
  return statements;
}

test("among 100,000 users, no procedure or sweep step reads rows that it does not need", async () => {
  await fill(Date.now());
  for (const { name, arrange } of scenarios) {
    const app = new TestApp();
    const statements = await measure(app, await arrange(app));
    expect
      .soft(
        statements.filter(isWasteful),
        `${name}: add an index, or list the statement in MEANT_TO_SCAN`,
      )
      .toEqual([]);
  }

  // With your schedules, whose jobs must not scan either.
  const app = new TestApp({ vars: { SKIP_APP_RULES: "" } });
  const idle = await measure(app, () => app.sweep());
  expect(idle.filter(isWasteful)).toEqual([]);

  const sessionsBefore = await count("sessions");
  app.advance(500 * DAY);
  const busy = await measure(app, () => app.sweep());
  expect(busy.filter(isWasteful)).toEqual([]);
  expect(await count("sessions")).toBe(sessionsBefore - 10_000);
}, 180_000);

test("every reference has an index, so that a deletion does not scan the tables below it", async () => {
  const unindexed = [];
  for (const table of Object.keys(await dumpD1())) {
    const parts = await query(`pragma foreign_key_list("${table}")`);
    // A key may have several columns.
    for (const key of Map.groupBy(parts, (it) => it.id).values()) {
      const columns = key.map((it) => it.from);
      const where = columns.map((it) => `"${it}" = ?`).join(" and ");
      const scans = await findScans(`select 1 from "${table}" where ${where}`, columns);
      if (scans.length > 0) unindexed.push(`${table}.${columns.join()}`);
    }
  }
  expect(unindexed).toEqual([]);
});

test("a scan is noticed in a table that is empty", async () => {
  expect(await findScans("select * from profiles where name = ?", ["Ann"])).toEqual([
    "SCAN profiles",
  ]);
});
