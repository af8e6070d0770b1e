// Names the users' tables that the export lacks.
import { getTableName, type Table } from "drizzle-orm";
import type { Extension, OwnedTable, Parts } from "../lib/app-parts.ts";
import { isMember, nameOf } from "./follow-code.ts";
import { followQueries, type Owners } from "./follow-queries.ts";
import { findMethodCalls, functionsAround, listSources } from "./sources.ts";
import { CONTAINER, UNKNOWN } from "./values.ts";

interface Project {
  tables: OwnedTable[];
  owners: Owners;
  isOwners: (file: string) => boolean;
  userData: Parts["userData"];
  extensions: Extension[];
  /** Those that export the tables. */
  modules: object[];
}

/** The tables that hand-written exporters read. It follows their source, since running one could call an outside service. */
function findTablesOfExporters(
  owners: Owners,
  isInUse: (key: string, file: string) => boolean,
): Set<string> {
  const tables = new Set<string>();
  const follower = followQueries(owners, {
    follows: (file) => !file.startsWith("server/platform/"),
    onQuery: (table) => tables.add(table),
  });
  for (const file of listSources(/\bexporters\s*\.add\b/))
    for (const found of findMethodCalls(file, /^add$/)) {
      const {
        callee,
        arguments: [entry],
      } = found.node;
      if (!entry || !isMember(callee) || nameOf(callee.object) !== "exporters") continue;
      const [key] = entry.type === "ArrayExpression" ? entry.elements : [];
      if (key?.type === "StringLiteral" && !isInUse(key.value, file)) continue;
      follower.start(file, entry, functionsAround(found), [UNKNOWN, CONTAINER]);
    }
  return tables;
}

export function findUnexported({
  tables,
  owners,
  isOwners,
  userData,
  extensions,
  modules,
}: Project): string[] {
  const entries = userData.exporters.valuesIn(extensions) as [string, unknown, ...Table[]][];
  const declared = entries.flatMap(([, , ...named]) => named);
  // A feature of the template's may be switched off.
  const isInUse = (key: string, file: string) =>
    !isOwners(file) || entries.some((it) => it[0] === key);
  const read = findTablesOfExporters(owners, isInUse);
  const variables = new Map(
    modules.flatMap((it) => Object.entries(it)).map(([name, it]) => [it, name]),
  );
  return tables
    .filter(({ table, userId }) => userId && !declared.includes(table))
    .filter(({ table }) => !read.has(getTableName(table).toLowerCase()))
    .map(({ table }) => {
      const variable = variables.get(table) ?? "…";
      return `${getTableName(table)} is missing from the user's export. Add exportRows(${variable}) to its feature's extensions, or notExported(${variable}).`;
    });
}
