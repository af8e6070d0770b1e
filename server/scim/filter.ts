// Reads a SCIM filter. Vendors use only `eq` and `and`, so it comes out as a list of comparisons.
import { type Filter, parse } from "scim2-parse-filter";
import { fieldOf, isFields, ScimError } from "./protocol.ts";

const MAX_LENGTH = 1200;
const MAX_COMPARISONS = 10;

/** A path in lower case, such as "emails.value", and what it must equal. */
export type Comparison = [string, unknown];

const badFilter = () =>
  new ScimError(
    400,
    'The only operators are "eq" and "and", and text needs quotes. For example: userName eq "ann@example.com"',
    "invalidFilter",
  );

export const withoutCoreSchema = (path: string): string =>
  path.replace(/^urn:ietf:params:scim:schemas:core:2\.0:(user|group):/i, "");

/** The library leaves JSON's escapes in a string, such as the backslash of DOMAIN\\ann. */
function decode(value: unknown): unknown {
  if (typeof value !== "string") return value;
  return value.replace(/\\(u[\da-f]{4}|[\\/])/gi, (escape) => JSON.parse(`"${escape}"`) as string);
}

function flatten(filter: Filter, prefix: string): Comparison[] {
  if (filter.op === "and") return filter.filters.flatMap((it) => flatten(it, prefix));
  if (filter.op !== "eq" && filter.op !== "[]") throw badFilter();
  const path = prefix + withoutCoreSchema(filter.attrPath).toLowerCase();
  return filter.op === "[]"
    ? flatten(filter.valFilter, `${path}.`)
    : [[path, decode(filter.compValue)]];
}

export function readFilter(text: string): Comparison[] {
  try {
    // Line breaks in an unclosed string would take the library exponential time.
    const comparisons =
      text.length > MAX_LENGTH ? [] : flatten(parse(text.replaceAll("\n", " ")), "");
    if (comparisons.length > 0 && comparisons.length <= MAX_COMPARISONS) return comparisons;
  } catch {
    // The library's messages are about its tokens.
  }
  throw badFilter();
}

function valuesAt(value: unknown, [name, ...rest]: string[]): unknown[] {
  if (Array.isArray(value)) return value.flatMap((it) => valuesAt(it, name ? [name, ...rest] : []));
  if (name) return valuesAt(fieldOf(value, name), rest);
  return [isFields(value) ? value.value : value];
}

/** Only ids are compared in their own letter case. */
export function matches(resource: unknown, comparisons: Comparison[]): boolean {
  return comparisons.every(([path, wanted]) => {
    const plain = (it: unknown) =>
      /^(external)?id$/.test(path) ? String(it) : String(it).toLowerCase();
    // An extension's name has dots of its own.
    const steps = /^(urn:.+):(.+)$/.exec(path)?.slice(1) ?? path.split(".");
    return valuesAt(resource, steps).some((it) => plain(it ?? null) === plain(wanted));
  });
}
