import { refuseRemoteFlags } from "../lib/environment.ts";
import { withLocalBindings } from "../lib/local.ts";
import { migrate } from "../lib/migrate.ts";

const OUR_TABLES =
  "select name, sql from sqlite_master where type = 'table' and name not glob '_cf_*' and name not glob 'sqlite_*'";

interface Table {
  name: string;
  sql: string;
}

/** Dropping a table cascades to those that refer to it, which fails if another of their parents is gone. */
function childrenFirst(tables: Table[]): Table[] {
  const refersTo = (child: Table, parent: Table) =>
    child !== parent && new RegExp(`references\\W+${parent.name}\\b`, "i").test(child.sql);
  const parents = tables.filter((it) => tables.some((child) => refersTo(child, it)));
  if (parents.length === tables.length) return tables;
  return [...tables.filter((it) => !parents.includes(it)), ...childrenFirst(parents)];
}

export async function resetDatabase(): Promise<void> {
  refuseRemoteFlags();
  // Through the bindings and not the files, so that a running `npm start` sees it.
  await withLocalBindings(async ({ DB, KV }) => {
    const { results } = await DB.prepare(OUR_TABLES).all<Table>();
    const drops = childrenFirst(results).map(({ name }) => `drop table if exists "${name}"`);
    await DB.batch(
      ["pragma defer_foreign_keys = on", ...drops].map((statement) => DB.prepare(statement)),
    );
    // A list has at most 1,000 keys.
    for (let keys; (keys = (await KV.list()).keys).length > 0;)
      for (const { name } of keys) await KV.delete(name);
    await migrate(DB);
  });
  console.log("The local database is empty again.");
}
