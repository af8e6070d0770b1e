import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { run } from "./cli.ts";

type Migrations = Record<string, string>;

const TABLES =
  "(select name from pragma_table_list where type = 'table' and name not glob 'sqlite_*') t";
const REFERENCES = `select t.name as child, k."table" as parent from ${TABLES}, pragma_foreign_key_list(t.name) k`;
// Indexes on expressions are left out, since they can only be written by hand.
const STRUCTURE = `
  select printf('column %s.%s %s%s%s%s', t.name, c.name, lower(c.type), iif(c."notnull", ' not null', ''),
    iif(c.pk, ' primary key', ''), ' default ' || c.dflt_value) as line from ${TABLES}, pragma_table_info(t.name) c
  union select printf('reference %s.%s to %s, on delete %s', t.name, k."from", k."table", lower(k.on_delete))
    from ${TABLES}, pragma_foreign_key_list(t.name) k
  union select printf('%sindex on %s (%s)', iif(i."unique", 'unique ', ''), t.name,
    (select group_concat(name) from pragma_index_info(i.name))) from ${TABLES}, pragma_index_list(t.name) i
    where not exists (select 1 from pragma_index_info(i.name) where name is null)`;

export function readMigrations(): Migrations {
  const files = readdirSync("drizzle").filter((name) => name.endsWith(".sql"));
  return Object.fromEntries(
    files.toSorted().map((name) => [name, readFileSync(`drizzle/${name}`, "utf8")]),
  );
}

function* statementsOf(db: DatabaseSync, sql: string) {
  const blank = /^(\s|;|--.*|\/\*[^]*?\*\/)+/;
  for (let rest = sql.replace(blank, ""); rest;) {
    // SQLite's own parser says where a statement ends.
    const statement = db.prepare(rest);
    rest = rest.slice(statement.sourceSQL.length).replace(blank, "");
    yield statement;
  }
}

function applySafely(db: DatabaseSync, sql: string): void {
  const tables = () =>
    db
      .prepare(`select lower(name) as name from ${TABLES}`)
      .all()
      .map((it) => it.name);
  const orphaned = [];
  let before = tables();
  for (const statement of statementsOf(db, sql)) {
    statement.run();
    const now = tables();
    const dropped = before.filter((name) => !now.includes(name));
    const references = db.prepare(REFERENCES).all() as { child: string; parent: string }[];
    orphaned.push(...references.filter(({ parent }) => dropped.includes(parent.toLowerCase())));
    before = now;
  }
  // A table that is dropped along with its parent has nothing to lose.
  const survivors = orphaned.filter(({ child }) =>
    before.includes(child.replace(/^__new_/, "").toLowerCase()),
  );
  if (!survivors[0]) return;
  throw new Error(
    `it drops or rebuilds ${survivors[0].parent}, which is referred to by ${survivors.map((it) => it.child).join(", ")}.
D1 cannot switch foreign keys off, so rows there would be deleted without a word.
Instead, add a new column, copy the values and drop the old column, or put the new fields in a
table of their own. To remove this migration: npx drizzle-kit drop`,
  );
}

/** Applies the migrations to an empty database, and refuses one that would lose rows on D1. */
export function checkMigrationsAreSafe(migrations: Migrations = readMigrations()): DatabaseSync {
  const db = new DatabaseSync(":memory:");
  for (const [name, sql] of Object.entries(migrations)) {
    try {
      applySafely(db, sql);
    } catch (error) {
      throw new Error(`drizzle/${name} is rejected: ${(error as Error).message}`, { cause: error });
    }
  }
  return db;
}

/** Also checks that the migrations build exactly what the schema files declare. */
export function checkMigrations(
  migrations: Migrations = readMigrations(),
  schemaSql: string = run("drizzle-kit", ["export"], { stdio: "pipe" }),
): void {
  const structureOf = (db: DatabaseSync) =>
    new Set(
      db
        .prepare(STRUCTURE)
        .all()
        .map((it) => String(it.line)),
    );
  const migrated = structureOf(checkMigrationsAreSafe(migrations));
  const declared = structureOf(checkMigrationsAreSafe({ schema: schemaSql }));
  const differences = [
    ...[...declared.difference(migrated)].map((line) => `  only in the schema: ${line}`),
    ...[...migrated.difference(declared)].map((line) => `  only in the migrations: ${line}`),
  ];
  if (differences.length === 0) return;
  throw new Error(
    `The schema and the migrations disagree:\n${differences.join("\n")}
Run \`npm run db:generate\`. If it finds no change, correct the SQL of your newest migration.`,
  );
}
