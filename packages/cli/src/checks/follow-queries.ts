// Says which tables with an owner a piece of code queries, and through which handle.
import { CodeFollower, type OutsideCall } from "./follow-code.ts";
import { ANY_TABLE, type BareCondition, type Place, sqlOf, UNKNOWN, type Value } from "./values.ts";

/** By table, in lower case: its owner columns, by their keys in the schema and their names in SQL. */
export type Owners = Map<string, string[]>;

interface Watcher {
  follows(file: string): boolean;
  onQuery(table: string, handle: NonNullable<Value["handle"]>, place: Place): void;
  onRequire?(condition: BareCondition): void;
}

/** The calls whose first argument may be SQL as text. */
const TAKES_SQL = /^(sql|raw|run|all|get|values|prepare|exec)$/;
const TABLES_IN_SQL =
  /\b(?:from|join|into|update(?:\s+or\s+\w+)?)\s+((?:[\w.?]+(?:\s+as)?(?:\s+\w+)?\s*,\s*)*[\w.]+)/g;

function readSql(text: string, owners: Owners): Value {
  const plain = text.toLowerCase().replace(/'[^']*'|["`[\]]/g, "");
  const named = [...plain.matchAll(TABLES_IN_SQL)].flatMap((it) => it[1]?.split(/\W+/) ?? []);
  const words = plain.split(/\W+/);
  return {
    tables: named.filter((it) => owners.has(it)),
    owners: [...owners.keys()].filter((it) => owners.get(it)?.some((one) => words.includes(one))),
  };
}

function tableNamed(name: string, owners: Owners): Value {
  const columns = owners.get(name);
  if (!columns) return { tables: [] };
  const tables = [name];
  return { tables, get: (key) => ({ tables, owners: columns.includes(key) ? tables : [] }) };
}

export function followQueries(owners: Owners, watcher: Watcher): CodeFollower {
  function onCall(
    { name, callee, receiver, input, place }: OutsideCall,
    isRunning: boolean,
  ): Value {
    const [first = UNKNOWN] = input;
    if (name === "sqliteTable" || name === "identifier")
      return tableNamed(first.text?.toLowerCase() ?? "", owners);
    if (/^(alias|aliasedTable|getTableColumns)$/.test(name)) return first;
    const raw = TAKES_SQL.test(name) && first.text ? readSql(first.text, owners) : UNKNOWN;
    const given = sqlOf([...input, raw]);

    if (isRunning && receiver && /^(require|onlyIf)$/.test(name))
      for (const it of first.conditions ?? []) watcher.onRequire?.(it);
    // Either a method of a handle, or something like `inPages(db, table)`.
    const handle = receiver?.handle ?? input.find((it) => it.handle && !it.isQuery)?.handle;
    if (handle) {
      if (isRunning) for (const table of given.tables ?? []) watcher.onQuery(table, handle, place);
      // As a subquery, it has been judged already.
      return { handle, isQuery: true, owners: [ANY_TABLE] };
    }

    const isOwn = (table: string) => given.owners?.some((it) => it === table || it === ANY_TABLE);
    if (name === "hasRow" || name === "lookUp") {
      const bare = first.tables?.filter((table) => !isOwn(table));
      const conditions = bare?.map((table) => ({ ...place, helper: name, table }));
      return sqlOf([given, { conditions }]);
    }
    // A condition of the template's, such as `isMembership`, may name the owner.
    const unseen = callee.isTemplates && /^(is|has)[A-Z]/.test(name) ? [ANY_TABLE] : [];
    return sqlOf([given, receiver ?? UNKNOWN, { owners: unseen }]);
  }
  return new CodeFollower({ follows: (file) => watcher.follows(file), onCall });
}
