// SCIM's forms for errors, lists and request bodies (RFC 7644). A program reads them, so they are in English.
import type { Container } from "../platform/container.ts";

const MESSAGES = "urn:ietf:params:scim:api:messages:2.0";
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
export const noSuchResource = () => new ScimError(404, "This directory has no such resource.");

export function scimResponse(
  body: object | undefined,
  status: number,
  headers?: Record<string, string>,
): Response {
  const init = { status, headers: { "Content-Type": "application/scim+json", ...headers } };
  return new Response(body ? JSON.stringify(body) : null, init);
}

export function scimErrorResponse({
  status,
  scimType,
  message: detail,
  retryAfterSeconds,
}: ScimError): Response {
  return scimResponse(
    { schemas: [`${MESSAGES}:Error`], status: String(status), scimType, detail },
    status,
    {
      ...(status === 401 && { "WWW-Authenticate": "Bearer" }),
      ...(retryAfterSeconds && { "Retry-After": String(retryAfterSeconds) }),
    },
  );
}

export function listResponse(Resources: object[], totalResults = Resources.length, startIndex = 1) {
  return {
    schemas: [`${MESSAGES}:ListResponse`],
    totalResults,
    startIndex,
    itemsPerPage: Resources.length,
    Resources,
  };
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

/** One attribute's part of a request. */
export interface Operation {
  /** In lower case. */
  op: string;
  path: string;
  value: unknown;
}

export function operationsFor(resource: Fields, op = "replace"): Operation[] {
  return Object.entries(resource).map(([path, value]) => ({ op, path, value }));
}

/** An operation with no path becomes one for each of its value's keys, which may be paths themselves. */
export function readPatch(body: Fields): Operation[] {
  const list = fieldOf(body, "Operations");
  if (!Array.isArray(list))
    throw new ScimError(400, "A PATCH needs a list of Operations.", "invalidSyntax");
  return list.flatMap((it) => {
    const [op, path, value] = ["op", "path", "value"].map((name) => fieldOf(it, name));
    const name = typeof op === "string" ? op.toLowerCase() : "";
    if (path && typeof path === "string") return { op: name, path, value };
    return isFields(value) ? operationsFor(value, name) : { op: "", path: "", value };
  });
}

export function requireKnownOperation({ op }: Operation): void {
  if (!["add", "replace", "remove"].includes(op))
    throw new ScimError(
      400,
      "Each operation must be add, replace or remove, with a path or an object as its value.",
      "invalidSyntax",
    );
}
