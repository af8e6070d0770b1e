import type { Cells, SourceRow } from "./columns.ts";
import { readLines, readText } from "./read-text.ts";

/** The start of `[…]`, or of an object whose first array is its `users` or `data`. */
export const ARRAY_START = /^\s*(\{[^[]*"(users|data)"\s*:\s*)?\[\s*[{\]]/;

/** The start of what wrangler and phpMyAdmin write, where the rows are an array within the array. */
export const NESTED_START = /^\s*\[\s*\{\s*("results"\s*:|"type"\s*:\s*"header")/;

/** Django's dumpdata has the rows of many tables, each under `fields`. */
function fromDjango(
  model: string,
  pk: unknown,
  { user, ...fields }: Record<string, unknown>,
): Cells[] {
  if (/device$|authenticator$/.test(model))
    return [
      [
        ["user_id", user],
        [`${model} (second factor)`, fields.confirmed ?? true],
      ],
    ];
  if (model.endsWith(".socialaccount"))
    return [
      [
        ["user_id", user],
        ["provider", fields.provider],
        ["uid", fields.uid],
      ],
    ];
  return "password" in fields || model.endsWith("user") ? [Object.entries({ pk, ...fields })] : [];
}

function toRows(json: string, line: number): SourceRow[] {
  const row = toRow(json, line);
  const { model, pk, fields } =
    "cells" in row ? Object.fromEntries(row.cells) : ({} as Record<string, unknown>);
  if (typeof model !== "string" || fields?.constructor !== Object) return [row];
  return fromDjango(model, pk, fields as Record<string, unknown>).map((cells) => ({ line, cells }));
}

function toRow(json: string, line: number): SourceRow {
  try {
    const value: unknown = JSON.parse(json);
    if (value?.constructor === Object) return { line, cells: Object.entries(value) };
    return { line, problem: "it is not a JSON object" };
  } catch {
    return { line, problem: "it is not valid JSON" };
  }
}

export async function* readJsonLines(file: string, encoding: string): AsyncGenerator<SourceRow> {
  for await (const [text, line] of readLines(file, encoding))
    if (text.trim()) yield* toRows(text.trim(), line);
}

/** Cuts the array into its elements as it streams by, and leaves each one to JSON.parse. */
export async function* readJsonArray(
  file: string,
  encoding: string,
  isNested = false,
): AsyncGenerator<SourceRow> {
  let [line, startLine, depth] = [1, 1, isNested ? -1 : 0];
  let [isInString, isEscaped] = [false, false];
  let element = "";
  for await (const text of readText(file, encoding)) {
    for (const character of text) {
      if (character === "\n") line += 1;
      if (depth <= 0) {
        if (character === "[") depth += 1;
      } else if (depth === 1 && !isInString && (character === "," || character === "]")) {
        if (element) yield* toRows(element, startLine);
        if (character === "]") return;
        element = "";
      } else if (element || character.trim()) {
        if (!element) startLine = line;
        element += character;
        if (character === '"' && !isEscaped) isInString = !isInString;
        isEscaped = character === "\\" && !isEscaped;
        if (!isInString)
          depth += Number("[{".includes(character)) - Number("]}".includes(character));
      }
    }
  }
  if (depth > 0)
    yield {
      line: startLine,
      problem: "the JSON array is never closed, so the file may be cut off",
    };
}
