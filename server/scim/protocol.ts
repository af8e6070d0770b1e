// SCIM's forms for errors, lists and request bodies (RFC 7644). A program reads them, so they are in English.
import type { ReadableStream as NodeStream } from "node:stream/web";
import type { Container } from "../platform/container.ts";

const MESSAGES = "urn:ietf:params:scim:api:messages:2.0";
const CONTENT_TYPE = { "Content-Type": "application/scim+json" };
export const USER_SCHEMA = "urn:ietf:params:scim:schemas:core:2.0:User";
export const GROUP_SCHEMA = "urn:ietf:params:scim:schemas:core:2.0:Group";
export const BASE_PATH = "/scim/v2";

export type Fields = Record<string, unknown>;

export class ScimError extends Error {
  readonly status: number;
  readonly scimType?: string;
  retryAfterSeconds?: number;

  constructor(status: number, detail: string, scimType?: string) {
    super(detail);
    this.status = status;
    this.scimType = scimType;
  }
}

export const overtaken = new ScimError(
  503,
  "Something else changed this at the same time. Try again.",
);
export const badValue = (detail: string) => new ScimError(400, detail, "invalidValue");
export const badSyntax = (detail: string) => new ScimError(400, detail, "invalidSyntax");
export const noSuchResource = () => new ScimError(404, "This directory has no such resource.");

export function scimResponse(body: object | null, status: number, more = {}): Response {
  const headers = { ...CONTENT_TYPE, ...more };
  return body ? Response.json(body, { status, headers }) : new Response(null, { status, headers });
}

export function scimErrorResponse(error: ScimError): Response {
  const { status, scimType, message: detail, retryAfterSeconds } = error;
  const body = { schemas: [`${MESSAGES}:Error`], status: String(status), scimType, detail };
  return scimResponse(body, status, {
    ...(status === 401 && { "WWW-Authenticate": "Bearer" }),
    ...(retryAfterSeconds && { "Retry-After": String(retryAfterSeconds) }),
  });
}

export interface Page<T = object> {
  items: Iterable<T> | AsyncIterable<T>;
  total: number;
}

/** Written one entry at a time, since a page of large groups would not fit in memory. */
export function listResponse({ items, total }: Page, startIndex = 1, trim = (it: object) => it) {
  async function* write() {
    const start = `"totalResults":${total},"startIndex":${startIndex}`;
    yield Buffer.from(`{"schemas":["${MESSAGES}:ListResponse"],${start},"Resources":[`);
    let count = 0;
    for await (const item of items)
      yield Buffer.from((count++ ? "," : "") + JSON.stringify(trim(item)));
    yield Buffer.from(`],"itemsPerPage":${count}}`);
  }
  // The DOM's types lack this method.
  const body = (ReadableStream as unknown as typeof NodeStream).from(write()) as BodyInit;
  return new Response(body, { headers: CONTENT_TYPE });
}

export function metaOf(
  { settings }: Container,
  resourceType: "User" | "Group",
  row: { id: string; createdAt: Date; updatedAt: Date },
) {
  const location = `${settings.APP_URL}${BASE_PATH}/${resourceType}s/${row.id}`;
  return { resourceType, created: row.createdAt, lastModified: row.updatedAt, location };
}

export const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** An attribute, in whatever letter case it was sent. */
export function fieldOf(fields: unknown, name: string): unknown {
  return isFields(fields)
    ? Object.entries(fields).find(([key]) => isSameName(key, name))?.[1]
    : undefined;
}

/** A parameter of the query, or of a search's body, where it need not be text. */
export function readParam(params: Fields, name: string): string {
  const values = [fieldOf(params, name) ?? []].flat();
  return values.map((it) => (typeof it === "object" ? "?" : String(it as string))).join();
}

/** One attribute's part of a request. */
export interface Operation {
  /** In lower case. */
  op: string;
  path: string;
  value: unknown;
}

export function operationsFor(resource: Fields, op = "replace"): Operation[] {
  return Object.entries(resource).flatMap(([path, value]) => operationsAt(op, path, value));
}

/** A core schema's name stands for the resource itself. */
function operationsAt(op: string, path: string, value: unknown): Operation[] {
  const isWhole = [USER_SCHEMA, GROUP_SCHEMA].some((it) => isSameName(it, path));
  const entries = isWhole && isFields(value) ? Object.entries(value) : [[path, value] as const];
  // A path with JSON Patch's slash would be ignored, and a deactivation with it.
  return entries.map(([name, it]) => ({ op, path: name.replace(/^\//, ""), value: it }));
}

/** An operation with no path becomes one for each of its value's keys, which may be paths themselves. */
export function readPatch(body: Fields): Operation[] {
  const list = fieldOf(body, "Operations");
  if (!Array.isArray(list)) throw badSyntax("A PATCH needs a list of Operations.");
  return list.flatMap((it) => {
    const [op, path, value] = ["op", "path", "value"].map((name) => fieldOf(it, name));
    const name = typeof op === "string" ? op.toLowerCase() : "";
    const isCleared = name === "replace" && value === null;
    if (path && typeof path === "string")
      return operationsAt(isCleared ? "remove" : name, path, value);
    return isFields(value) ? operationsFor(value, name) : { op: "", path: "", value };
  });
}

export function requireKnownOperation({ op }: Operation): void {
  if (!["add", "replace", "remove"].includes(op))
    throw badSyntax("Each operation must add, replace or remove a path or an object's keys.");
}

export function readText(name: string, value: unknown): string {
  const text = typeof value === "number" || typeof value === "boolean" ? String(value) : value;
  if (typeof text !== "string" || text.length > 1000)
    throw badValue(`${name} must be text of up to 1,000 characters.`);
  return text.toWellFormed();
}
