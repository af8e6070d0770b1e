// The commands write SQL against tables that the owner may have changed, so they look first.
import { sql } from "drizzle-orm";
import type { Batch } from "./database.ts";

/** By table, the columns that a command `inserts`, and any others that it `uses`, with spaces between them. */
export type Needs = Record<string, { inserts?: string; uses?: string }>;

/** For a command that stores a job. */
export const NEW_JOB = { inserts: "id name payload attempts run_at created_at" };

interface Column {
  tableName: string;
  name: string;
  isRequired: number;
  isInteger: number;
  pk: number;
}

const split = (names = "") => names.split(" ").filter(Boolean);

function describeMisfits(table: string, need: Needs[string], columns: Column[]): string[] {
  if (columns.length === 0)
    return [`The table ${table} is missing. If you renamed or dropped it, bring it back.`];
  const inserted = split(need.inserts);
  const missing = [...new Set([...inserted, ...split(need.uses)])].filter(
    (name) => !columns.some((it) => it.name === name),
  );
  // SQLite numbers such a key itself.
  const isRowId = (it: Column) => it.pk && it.isInteger && !columns.some((other) => other.pk === 2);
  // `insert or ignore` would drop each row without a word.
  const unfilled = columns.filter(
    (it) => need.inserts && it.isRequired && !inserted.includes(it.name) && !isRowId(it),
  );
  return [
    ...missing.map(
      (name) =>
        `The table ${table} has no column ${name}. If you renamed or dropped it, bring it back.`,
    ),
    ...unfilled.map(
      ({ name }) =>
        `The table ${table} has a column ${name} that is NOT NULL with no default, and this command has no value for it. Give it a .default(…), or let it be null.`,
    ),
  ];
}

/** A line for each way in which the database does not meet `needs`. */
export async function findMisfits(batch: Batch, needs: Needs): Promise<string[]> {
  // Only the tables that are named, since D1 refuses to describe its own.
  const columns = await batch<Column>(
    sql`select wanted.value as tableName, lower(it.name) as name, it.pk, lower(it.type) = 'integer' as isInteger,
        it."notnull" and lower(coalesce(it.dflt_value, 'null')) = 'null' as isRequired
      from json_each(${JSON.stringify(Object.keys(needs))}) as wanted cross join pragma_table_info(wanted.value) as it`,
  );
  const byTable = Map.groupBy(columns, (it) => it.tableName);
  return Object.entries(needs).flatMap(([table, need]) =>
    describeMisfits(table, need, byTable.get(table) ?? []),
  );
}

/** Throws unless the database meets `needs`. Call it before the first write. */
export async function requireSchema(batch: Batch, needs: Needs): Promise<void> {
  const misfits = await findMisfits(batch, needs);
  if (misfits.length === 0) return;
  throw new Error(
    `The database does not fit this command, so nothing was changed.
${misfits.map((it) => `  ${it}`).join("\n")}
After you change the schema, run \`npm run db:generate\`. A deployed database gets new migrations from \`npm run deploy\`.`,
  );
}
