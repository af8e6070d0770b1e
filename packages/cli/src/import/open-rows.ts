import { existsSync, statSync } from "node:fs";
import type { SourceRow } from "./columns.ts";
import { readCsv } from "./read-csv.ts";
import { findRowPaths, readJsonArray, readJsonLines } from "./read-json.ts";
import { readText } from "./read-text.ts";

export async function openRows(
  file: string,
  encoding = "utf-8",
): Promise<AsyncGenerator<SourceRow>> {
  if (!existsSync(file) || !statSync(file).isFile())
    throw new Error(`There is no file at ${file}.`);
  if (statSync(file).size === 0) throw new Error(`${file} is empty.`);
  // By content, since exports often carry the wrong extension.
  for await (const start of readText(file, encoding)) {
    const paths = findRowPaths(start);
    if (paths) return readJsonArray(file, encoding, paths);
    if (/^\s*\{/.test(start)) return readJsonLines(file, encoding);
    break;
  }
  return readCsv(file, encoding);
}
