// Reads a SCIM filter, and the path of an operation, which may hold one.
import { parse, type Filter as Tree } from "scim2-parse-filter";
import { fieldOf, isFields, ScimError } from "./protocol.ts";

const MAX_LENGTH = 2000;
const MAX_COMPARISONS = 20;
const SCHEMA = /^urn:ietf:params:scim:schemas:(core|extension:enterprise):2\.0:(user|group)[:.]/i;
/** Text in quotes, or without them as Entra may send it. */
const VALUE =
  /"(?:[^"\\]|\\.)*"|(?<= (?:eq|ne|co|sw|ew|[gl][te]) {1,9})(?!null(?![^ )\]]))[^ "()[\]]+/gi;

const OPERATORS: Record<string, (found: string, wanted: string) => boolean> = {
  eq: (a, b) => a === b,
  co: (a, b) => a.includes(b),
  sw: (a, b) => a.startsWith(b),
  ew: (a, b) => a.endsWith(b),
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
};

export interface Filter {
  /** `path` is in lower case, such as "emails.value". Only an `eq` has a `value`. A part of an `or` is not required. */
  comparisons: { path: string; value?: string; isRequired: boolean }[];
  matches(resource: unknown): boolean;
}

export const badFilter = (detail: string) => new ScimError(400, detail, "invalidFilter");
export const badPath = (path: string) =>
  new ScimError(400, `The path ${path.slice(0, 200)} is not supported.`, "invalidPath");

/** No two of our schemas share an attribute's name. */
export const withoutSchema = (path: string): string => path.replace(SCHEMA, "");

/** Splits `emails[type eq "work"].value` into its name, its filter and the rest. Another schema's path gives nothing. */
export function splitPath(path: string): (string | undefined)[] {
  const plain = withoutSchema(path.trim());
  const parts = /^(\w+)(?:\[(.+)\])?(?:\.([\w.$]+))?$/s.exec(plain);
  if (!parts && /^\w+\[/.test(plain)) throw badPath(path);
  return parts?.slice(1) ?? [];
}

function valuesAt(value: unknown, steps: string[]): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((it) => valuesAt(it, steps));
  if (steps[0]) return valuesAt(fieldOf(value, steps[0]), steps.slice(1));
  if (value instanceof Date) return [value.toISOString()];
  return [String((isFields(value) ? value.value : value) as string)];
}

function compile(tree: Tree, prefix: string, isRequired: boolean): Filter {
  if (tree.op === "not") throw new Error("Not supported.");
  if ("filters" in tree) {
    const parts = tree.filters.map((it) => compile(it, prefix, isRequired && tree.op === "and"));
    return {
      comparisons: parts.flatMap((it) => it.comparisons),
      matches: (it) => parts[tree.op === "and" ? "every" : "some"]((part) => part.matches(it)),
    };
  }
  const path = prefix + withoutSchema(tree.attrPath).toLowerCase();
  if (tree.op === "[]") return compile(tree.valFilter, `${path}.`, isRequired);
  const sent = tree.op === "pr" ? null : tree.compValue;
  const value = sent === null ? undefined : decodeURIComponent(String(sent));
  // Only ids are compared in their own letter case.
  const fold = (it: string) => (/^(external)?id$/.test(path) ? it : it.toLowerCase());
  const isTime = value && /^meta\.(created|lastmodified)$/.test(path);
  const wanted = fold(isTime ? new Date(value).toISOString() : (value ?? ""));
  const [compare = OPERATORS.eq!, steps] = [OPERATORS[tree.op], path.split(".")];
  function matches(resource: unknown): boolean {
    const found = valuesAt(resource, steps);
    const isMet = sent === null ? !found.length : found.some((it) => compare(fold(it), wanted));
    // `pr` is `ne null`.
    return tree.op === "ne" || tree.op === "pr" ? !isMet : isMet;
  }
  const comparison = { path, value: tree.op === "eq" ? value : undefined, isRequired };
  return { comparisons: [comparison], matches };
}

/** The library misreads escapes and bare words, so it gets each value quoted and URL-encoded. */
function encode(value: string): string {
  // Any other backslash stays, since some providers leave that of DOMAIN\nancy unescaped.
  const decode = (it: string) => (it === '"' ? "" : (JSON.parse(`"${it}"`) as string));
  return `"${encodeURIComponent(value.replace(/"|\\(u[\da-f]{4}|["\\/])/gi, decode))}"`;
}

export function readFilter(text: string): Filter {
  const limits = `A filter may have 2,000 characters and ${MAX_COMPARISONS} comparisons.`;
  if (text.length > MAX_LENGTH) throw badFilter(limits);
  let filter: Filter;
  try {
    // Line breaks in an unclosed string would take the library exponential time.
    filter = compile(parse(text.replace(/[\n\r\t]/g, " ").replace(VALUE, encode)), "", true);
  } catch {
    // The library's messages are about its tokens.
    throw badFilter('Write a filter such as userName eq "ann@example.com". There is no "not".');
  }
  if (filter.comparisons.length > MAX_COMPARISONS) throw badFilter(limits);
  return filter;
}
