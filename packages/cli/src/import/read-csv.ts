import { pipeline, Readable } from "node:stream";
import { parse } from "csv-parse";
import { fieldOf, type SourceRow } from "./columns.ts";
import { isFirebaseRow, toFirebaseRow } from "./firebase-csv.ts";
import { readLines } from "./read-text.ts";
import { ruleOf } from "./restrictions.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const LINES_ABOVE_HEADER = 50;

/** The header is the first line with a column for an address or a user's id, so a title may stand above it. */
async function findHeader(
  file: string,
  encoding: string,
): Promise<{ line: number; delimiter: string; isFirebase?: boolean }> {
  for await (const [text, line] of readLines(file, encoding)) {
    if (line > LINES_ABOVE_HEADER) break;
    const separator = DELIMITERS.find((it) => isFirebaseRow(text.split(it)));
    // From the first line, since one above may be a user's damaged row.
    if (separator) return { line: 1, delimiter: separator, isFirebase: true };
    const [best] = DELIMITERS.map((delimiter) => ({ delimiter, columns: text.split(delimiter) }))
      .filter(({ columns }) =>
        columns.some((column) => /^(email|userId)$/.test(fieldOf(column) ?? "")),
      )
      .toSorted((a, b) => b.columns.length - a.columns.length);
    if (best) return { line, delimiter: best.delimiter };
  }
  throw new Error(
    'The file does not start as JSON does, and has no header with a column named "email". If it is JSON, remove any text above the data.',
  );
}

/** Without `columns`, the row is Firebase's. */
function toRow(columns: string[] | undefined, values: string[], line: number): SourceRow {
  if (values.some((value) => /\n[^]*\w@\w/.test(value) && !value.startsWith("{"))) {
    return { line, problem: "a quote is left open, and swallows the rows below it" };
  }
  if (!columns) return toFirebaseRow(values, line);
  const lacksAField = columns.slice(values.length).some((it) => fieldOf(it) ?? ruleOf(it));
  if (lacksAField || values.slice(columns.length).join("").trim()) {
    return { line, problem: `it has ${values.length} values for ${columns.length} columns` };
  }
  return {
    line,
    cells: columns.slice(0, values.length).map((column, index) => [column, values[index]]),
  };
}

export async function* readCsv(file: string, encoding: string): AsyncGenerator<SourceRow> {
  const header = await findHeader(file, encoding);
  async function* fromHeaderOn() {
    for await (const [text, line] of readLines(file, encoding))
      if (line >= header.line) yield `${text}\n`;
  }
  const options = {
    delimiter: header.delimiter,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    max_record_size: 1_000_000,
  };
  const records = pipeline(Readable.from(fromHeaderOn()), parse(options), () => {});

  let columns: string[] | undefined;
  let nextLine = header.line;
  try {
    for await (const values of records as AsyncIterable<string[]>) {
      const line = nextLine;
      nextLine += values.join("").split("\n").length;
      if (!columns && !header.isFirebase) columns = values;
      else if (values.join("").trim()) yield toRow(columns, values, line);
    }
  } catch (error) {
    if (!String((error as { code?: string }).code).startsWith("CSV_")) throw error;
    yield {
      line: nextLine,
      problem: "a quote here or below is never closed, so the rest of the file was not read",
    };
  }
}
