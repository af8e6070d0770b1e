import { unstable_splitSqlQuery as splitSql } from "wrangler";
import { checkMigrationsAreSafe, readMigrations } from "./migration-check.ts";

const NEEDS_DEFAULT = `
The table has rows, so give the column a .default(…). Then remove this migration with \`npx drizzle-kit drop\`, and run \`npm run db:generate\`.`;

const HAS_REMOVED = `
The local database has it from a migration that you have since removed. \`npm run db:reset\` starts it afresh, without its rows.`;

const FIXES = [
  ["Cannot add a NOT NULL column", NEEDS_DEFAULT],
  ["already exists", HAS_REMOVED],
] as const;

// wrangler's own table, so that its commands agree about what has been applied.
const CREATE_LEDGER = `create table if not exists d1_migrations (id integer primary key autoincrement,
  name text unique, applied_at timestamp default current_timestamp not null)`;

export async function pendingMigrations(db: D1Database): Promise<[name: string, sql: string][]> {
  await db.prepare(CREATE_LEDGER).run();
  const applied = (await db.prepare("select name from d1_migrations").raw<string[]>()).flat();
  return Object.entries(readMigrations()).filter(([name]) => !applied.includes(name));
}

/** For a local database. Starting wrangler to do this would add seconds to every script. */
export async function migrate(db: D1Database): Promise<void> {
  checkMigrationsAreSafe();
  for (const [name, sql] of await pendingMigrations(db)) {
    const record = db.prepare("insert into d1_migrations (name) values (?)").bind(name);
    await db.batch([...splitSql(sql).map((it) => db.prepare(it)), record]).catch((cause: Error) => {
      const fix = FIXES.find(([error]) => cause.message.includes(error))?.[1] ?? "";
      const message = `drizzle/${name} failed, and changed nothing: ${cause.message}${fix}`;
      throw new Error(message, { cause });
    });
  }
}
