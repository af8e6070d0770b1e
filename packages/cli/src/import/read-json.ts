import { JSONParser, TokenType } from "@streamparser/json";
import type { Cells, SourceRow } from "./columns.ts";
import { readLines, readText } from "./read-text.ts";

/** The start of `[…]`, or of an object whose first array is its `users` or `data`. */
const ARRAY_START = /^\s*(\{[^[]*"(users|data)"\s*:\s*)?\[\s*[{\]]/;

/** The start of what wrangler and phpMyAdmin write, where the rows are an array within the array. */
const NESTED_START = /^\s*\[\s*\{\s*("results"\s*:|"type"\s*:\s*"header")/;
const NESTED_PATHS = ["$.*.results.*", "$.*.data.*"];

/** Where the rows may be, in a file that starts like this. Undefined if it has no array of them. */
export function findRowPaths(start: string): string[] | undefined {
  if (NESTED_START.test(start)) return NESTED_PATHS;
  const [isArray, wrapper = "", key] = ARRAY_START.exec(start) ?? [];
  if (!isArray) return undefined;
  // The key may be inside other objects, as in `{"data": {"users": […]}}`.
  return wrapper.match(/\{/g)?.map((_, depth) => `$${".*".repeat(depth)}.${key}.*`) ?? ["$.*"];
}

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

function toRows(value: unknown, line: number): SourceRow[] {
  if (value?.constructor !== Object) return [{ line, problem: "it is not a JSON object" }];
  const { model, pk, fields } = value as Record<string, unknown>;
  if (typeof model !== "string" || fields?.constructor !== Object)
    return [{ line, cells: Object.entries(value) }];
  return fromDjango(model, pk, fields as Record<string, unknown>).map((cells) => ({ line, cells }));
}

function parseLine(json: string, line: number): SourceRow[] {
  try {
    return toRows(JSON.parse(json), line);
  } catch {
    return [{ line, problem: "it is not valid JSON" }];
  }
}

export async function* readJsonLines(file: string, encoding: string): AsyncGenerator<SourceRow> {
  for await (const [text, line] of readLines(file, encoding))
    if (text.trim()) yield* parseLine(text.trim(), line);
}

/** Any fault in the syntax throws, since a later row may hold an earlier user's second factor. */
export async function* readJsonArray(
  file: string,
  encoding: string,
  paths: string[],
): AsyncGenerator<SourceRow> {
  // With this separator, pages that were saved one after another are all read.
  const parser = new JSONParser({ paths, keepStack: false, separator: "" });
  const rows: SourceRow[] = [];
  const openedOn: number[] = [];
  let [line, startLine] = [1, 1];
  let table: string | undefined;
  parser.onToken = ({ token }) => {
    if (token === TokenType.LEFT_BRACE) openedOn.push(line);
    startLine = token === TokenType.RIGHT_BRACE ? (openedOn.pop() ?? line) : line;
  };
  parser.onValue = ({ value, parent, stack }) => {
    const outerArrays = stack.filter((it) => Array.isArray(it.value)).length;
    if (!Array.isArray(parent) || outerArrays > Number(paths === NESTED_PATHS)) return;
    const path = stack.map((it) => it.key).join();
    if (path !== (table ??= path)) throw new Error("A second table starts. Give each its own file");
    rows.push(...toRows(value, startLine));
  };
  function attempt(step: () => void, explain: (message: string) => string): void {
    try {
      step();
    } catch (cause) {
      const message = explain(
        (cause as Error).message.replace(/ (at (chunk )?position|in state) .*/, ""),
      );
      throw new Error(`${file} ${message}. Nothing was imported.`, { cause });
    }
  }

  for await (const text of readText(file, encoding)) {
    for (const piece of text.split(/(?<=\n)/)) {
      attempt(
        () => parser.write(piece),
        (message) => `cannot be read as JSON at line ${line}: ${message}`,
      );
      if (piece.endsWith("\n")) line += 1;
    }
    yield* rows.splice(0);
  }
  attempt(
    () => parser.end(),
    () => "ends in the middle of its JSON, so it may be cut off. Export it again",
  );
}
