// When drizzle-kit adds a column that refers to a table, it leaves out ON DELETE and ON UPDATE.
import { readFileSync, writeFileSync } from "node:fs";

interface Snapshot {
  tables: Record<string, { foreignKeys: Record<string, ForeignKey> }>;
}

interface ForeignKey {
  columnsFrom: string[];
  onDelete: string;
  onUpdate: string;
}

const ADDED = /^(ALTER TABLE `([^`]+)` ADD `([^`]+)` .* REFERENCES \S+\([^)]*\));/gm;

/** Puts them into a migration that drizzle-kit has just written. */
export function completeReferences(name: string): void {
  const snapshot = `drizzle/meta/${name.split("_")[0]}_snapshot.json`;
  const { tables } = JSON.parse(readFileSync(snapshot, "utf8")) as Snapshot;
  const complete = (all: string, start: string, table: string, column: string) => {
    const keys = Object.values(tables[table]?.foreignKeys ?? {});
    const key = keys.find((it) => it.columnsFrom.join() === column);
    return key ? `${start} ON UPDATE ${key.onUpdate} ON DELETE ${key.onDelete};` : all;
  };
  const file = `drizzle/${name}`;
  writeFileSync(file, readFileSync(file, "utf8").replace(ADDED, complete));
}
