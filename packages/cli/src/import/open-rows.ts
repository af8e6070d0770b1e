import { existsSync, statSync } from "node:fs";
import type { SourceRow } from "./columns.ts";
import { readCsv } from "./read-csv.ts";
import { ARRAY_START, NESTED_START, readJsonArray, readJsonLines } from "./read-json.ts";
import { detectEncoding, isValid, readText } from "./read-text.ts";

export async function openRows(
  file: string,
  chosenEncoding?: string,
): Promise<AsyncGenerator<SourceRow>> {
  if (!existsSync(file) || !statSync(file).isFile())
    throw new Error(`There is no file at ${file}.`);
  const encoding = chosenEncoding ?? (await detectEncoding(file));
  if (statSync(file).size === 0) throw new Error(`${file} is empty.`);
  // This throws for a name that is no encoding.
  const { encoding: name } = new TextDecoder(encoding);
  if (!(await isValid(file, encoding)))
    throw new Error(`The file is not valid ${name}. Name its encoding with --encoding.`);
  // By content, since exports often carry the wrong extension.
  for await (const start of readText(file, encoding)) {
    if (ARRAY_START.test(start)) return readJsonArray(file, encoding, NESTED_START.test(start));
    if (/^\s*\{/.test(start)) return readJsonLines(file, encoding);
    break;
  }
  return readCsv(file, encoding);
}
