import { existsSync, statSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { fieldOf, type SourceRow } from "./columns.ts";
import { readCsv } from "./read-csv.ts";
import type { DateOrder } from "./read-date.ts";
import { ARRAY_START, readJsonArray, readJsonLines } from "./read-json.ts";
import { detectEncoding, isValid, readText } from "./read-text.ts";
import { type ImportedUser, readUser } from "./read-user.ts";

export type Reading = { line: number } & ({ user: ImportedUser } | { problem: string });

async function openRows(file: string, chosenEncoding?: string): Promise<AsyncGenerator<SourceRow>> {
  if (!existsSync(file) || !statSync(file).isFile())
    throw new Error(`There is no file at ${file}.`);
  const encoding = chosenEncoding ?? (await detectEncoding(file));
  // This throws for a name that is no encoding.
  const { encoding: name } = new TextDecoder(encoding);
  if (!(await isValid(file, encoding)))
    throw new Error(`The file is not valid ${name}. Name its encoding with --encoding.`);
  // By content, since exports often carry the wrong extension.
  for await (const start of readText(file, encoding)) {
    if (ARRAY_START.test(start)) return readJsonArray(file, encoding);
    if (/^\s*\{/.test(start)) return readJsonLines(file, encoding);
    break;
  }
  return readCsv(file, encoding);
}

/** Streams a file's users, and its rejected rows with their causes. */
export async function* readUsers(
  file: string,
  options: { encoding?: string; dateOrder?: DateOrder } = {},
): AsyncGenerator<Reading> {
  // A temporary database spills to disk, where a Set would grow with the file.
  using seen = new DatabaseSync("");
  seen.exec("create table seen (email text primary key, line integer); begin");
  const note = seen.prepare("insert into seen values (?, ?)");
  const find = seen.prepare("select line from seen where email = ?");
  const ignored = new Set<string>();
  for await (const row of await openRows(file, options.encoding)) {
    const { line } = row;
    try {
      if ("problem" in row) throw new Error(row.problem);
      for (const [column] of row.cells) {
        if (column.trim() && !fieldOf(column) && !ignored.has(column))
          console.error(`Not imported: ${column}`);
        ignored.add(column);
      }
      const user = readUser(row.cells, options.dateOrder);
      const earlier = find.get(user.email);
      if (earlier) throw new Error(`${user.email} is also on line ${Number(earlier.line)}`);
      note.run(user.email, line);
      yield { line, user };
    } catch (error) {
      yield { line, problem: (error as Error).message };
    }
  }
}
