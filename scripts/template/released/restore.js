// JavaScript, since tsc would check a .ts file here, and with it all of test/.
import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { dumpD1, query } from "#test/storage.ts";

const run = (statements) =>
  env.DB.batch([env.DB.prepare("pragma defer_foreign_keys = on"), ...statements]);

function insert(table, row) {
  const columns = Object.keys(row).map((name) => `"${name}"`);
  return env.DB.prepare(
    `insert into "${table}" (${columns.join()}) values (${columns.map(() => "?").join()})`,
  ).bind(...Object.values(row));
}

/** An order in which the tables can be dropped. */
async function listChildrenFirst() {
  const ordered = new Set();
  async function add(table) {
    for (const { table: parent } of await query(`pragma foreign_key_list("${table}")`))
      if (parent !== table && !ordered.has(parent)) await add(parent);
    ordered.add(table);
  }
  for (const table of Object.keys(await dumpD1())) await add(table);
  return [...ordered].toReversed();
}

/** Rebuilds D1 and KV as a release with that many migrations left them, and then migrates. */
export async function restore({ d1, kv }, migrationCount) {
  const tables = [...(await listChildrenFirst()), "d1_migrations"];
  await run(tables.map((name) => env.DB.prepare(`drop table "${name}"`)));
  await applyD1Migrations(env.DB, env.MIGRATIONS.slice(0, migrationCount));
  await run(Object.entries(d1).flatMap(([table, rows]) => rows.map((row) => insert(table, row))));
  await applyD1Migrations(env.DB, env.MIGRATIONS);
  for (const [key, value] of Object.entries(kv)) await env.KV.put(key, value);
}
