import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { DAY, TestApp } from "./app.ts";
import { scenarios } from "./procedures.ts";
import { count, query } from "./storage.ts";

const ROWS = 100_000;
const SLACK = 12;
// A listed row may come with its profile, and SQLite reads a row twice to delete it.
const READS_PER_ROW = 2;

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
  for (const [table, [columns, values, rows = ROWS]] of Object.entries(columnsAndValues)) {
    await query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows})
      insert into ${table} (${columns}) select ${values} from numbers`);
  }
}

/** Runs `act` and its jobs, and gives D1's own counts for each statement. */
async function measure(app, act) {
  const statements = [];
  await app.settle();
  app.intercept = async (call) => {
    if (call.binding !== "d1") return call.run();
    // `raw` gives no counts, so the statement goes as a batch of one.
    const results = await env.DB.batch(call.statements);
    const texts = call.text.split(";\n");
    statements.push(
      ...results.map(({ meta, results: rows }, index) => ({
        sql: texts[index],
        read: meta.rows_read,
        used: READS_PER_ROW * (rows.length + meta.changes),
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
        statements.filter(({ read, used }) => read > used + SLACK),
        name,
      )
      .toEqual([]);
  }

  const app = new TestApp();
  const idle = await measure(app, () => app.sweep());
  expect(idle.filter(({ read, used }) => read > used + SLACK)).toEqual([]);

  const sessionsBefore = await count("sessions");
  app.advance(500 * DAY);
  const busy = await measure(app, () => app.sweep());
  expect(busy.filter(({ read, used }) => read > used + SLACK)).toEqual([]);
  expect(await count("sessions")).toBe(sessionsBefore - 1000);
}, 180_000);
