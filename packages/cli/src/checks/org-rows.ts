// Finds the tables in which erasing a user would delete an organisation's rows.
import { existsSync, globSync } from "node:fs";
import { getTableName } from "drizzle-orm";
import type { OwnedTable } from "../lib/app-parts.ts";
import { compileParts } from "../lib/declarations.ts";
import { findNode, keyOf, walk } from "../project/source.ts";
import { readProgram } from "./follow-code.ts";

const CONFIG = "drizzle.config.ts";

/** The files that drizzle-kit reads, but for the tables that removed features left behind. */
export function listSchemaFiles(): string[] {
  const setting =
    existsSync(CONFIG) && findNode(readProgram(CONFIG), (it) => keyOf(it) === "schema");
  const patterns = [...(setting ? walk(setting) : [])].flatMap(([it]) =>
    it.type === "StringLiteral" ? [it.value, `${it.value}/*.ts`] : [],
  );
  return globSync(["server/*/schema.ts", ...patterns]).filter(
    (file) => file.endsWith(".ts") && !file.includes("kept-tables"),
  );
}

export function findErasedOrgRows(tables: OwnedTable[]): string[] {
  return tables
    .filter((it) => it.userId && it.orgId && !it.erasesOrgRows)
    .map(({ table, userId }) => {
      const [name, column] = [getTableName(table), JSON.stringify(userId?.name)];
      return `${name} belongs to organisations and has a userIdColumn, so a member who deletes their account erases the organisation's rows that they made. To keep those rows, use authorIdColumn(${column}). If they should go, write userIdColumn(${column}, { erasesOrgRows: true }).`;
    });
}

export async function checkSchema(): Promise<void> {
  const { owners } = await compileParts({ owners: "ownedTables" }, listSchemaFiles());
  const problems = findErasedOrgRows([...owners.ownedTables.values()]);
  if (problems.length > 0) throw new Error(`${problems.join("\n")}\nNo migration was written.`);
}
