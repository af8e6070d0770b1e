// Serves SCIM 2.0. The token alone says whose directory a call is for.
import { unescape } from "node:querystring";
import type { Container } from "../platform/container.ts";
import { AppError, toAppError } from "../platform/errors.ts";
import { readAtMost } from "../platform/http/body-limit.ts";
import type { OpenEndpoint } from "../platform/http/open-endpoints.ts";
import { errorShape } from "../platform/trpc.ts";
import { Call } from "./call.ts";
import { RESOURCE_TYPES, SCHEMAS, SERVICE_PROVIDER_CONFIG } from "./discovery.ts";
import { groupResources } from "./groups.ts";
import { readListQuery } from "./listing.ts";
import {
  badSyntax,
  BASE_PATH,
  type Fields,
  isFields,
  isSameName,
  listResponse,
  noSuchResource,
  ScimError,
  scimErrorResponse,
  scimResponse,
} from "./protocol.ts";
import { readWants, type Resource } from "./resources.ts";
import { userResources } from "./users.ts";

/** Okta sends a whole group at once, at about 100 bytes a member, and Authentik an operation for each. */
const MAX_GROUP_BYTES = 6 * 1024 * 1024;
/** Of any other body. A user may come with a photo, and each value may be tried on each entry of a list. */
const MAX = { bytes: 1024 * 1024, values: 2000 };

const wrongMethod = () => new ScimError(405, "This URL does not take that method.");
const tooLarge = () => new ScimError(413, "A user or a search may have 1 MB and 2,000 values.");

/** Whatever its Content-Type, since vendors differ. */
async function readBody(request: Request, isGroup: boolean): Promise<Fields> {
  const bytes = isGroup ? request.body : await readAtMost(request, MAX.bytes, tooLarge);
  const body: unknown = await new Response(bytes).json().catch(() => null);
  if (!isFields(body)) throw badSyntax("The body must be a JSON object.");
  const values: unknown[] = isGroup ? [] : [body];
  for (const value of values)
    for (const inner of typeof value === "object" ? Object.values(value ?? {}) : [])
      if (values.push(inner) > MAX.values) throw tooLarge();
  return body;
}

function describeServer(kind: string, id: string): Response {
  if (kind === "serviceproviderconfig") return scimResponse(SERVICE_PROVIDER_CONFIG, 200);
  const all = kind === "schemas" ? SCHEMAS : kind === "resourcetypes" ? RESOURCE_TYPES : undefined;
  if (all && !id) return listResponse({ items: all, total: all.length });
  const found = all?.find((it) => isSameName(it.id, id));
  if (!found) throw noSuchResource();
  return scimResponse(found, 200);
}

async function route(request: Request, url: URL, container: Container): Promise<Response> {
  const call = container.get(Call);
  const path = unescape(url.pathname).slice(BASE_PATH.length);
  const [sentKind = "", ...rest] = path.match(/[^/]+/g) ?? [];
  const [kind, id, { method }] = [sentKind.toLowerCase(), rest.join("/"), request];
  if (kind !== "users" && kind !== "groups") {
    const description = describeServer(kind, id);
    if (method !== "GET") throw wrongMethod();
    return description;
  }

  const resources = kind === "users" ? userResources : groupResources;
  const isSearch = method === "POST" && id === ".search";
  const body = /^(POST|PUT|PATCH)$/.test(method)
    ? await readBody(request, kind === "groups" && !isSearch)
    : {};
  const params = isSearch ? body : Object.fromEntries(url.searchParams);
  const wants = readWants(params);
  const trim = (resource: object) =>
    Object.fromEntries(Object.entries(resource).filter(([name]) => wants(name)));
  const answer = (resource: Resource | void) =>
    resource
      ? scimResponse(trim(resource), call.status, { Location: resource.meta.location })
      : scimResponse(null, 204);

  switch (isSearch ? "GET" : id ? `${method} one` : method) {
    case "GET": {
      const query = readListQuery(params);
      return listResponse(await resources.list(container, query, wants), query.startIndex, trim);
    }
    case "POST":
      call.status = 201;
      return answer(await resources.create(container, body, wants));
    case "GET one":
      return answer(await resources.get(container, id, wants));
    case "PUT one":
      return answer(await resources.replace(container, id, body, wants));
    case "PATCH one":
      return answer(await resources.patch(container, id, body));
    case "DELETE one":
      call.status = 204;
      return answer(await resources.delete(container, id));
    default:
      throw wrongMethod();
  }
}

function toScimError(error: unknown, container: Container): ScimError {
  if (error instanceof ScimError) return error;
  if (!(error instanceof AppError)) container.logError("scim.failed", error);
  const { message, data } = errorShape(toAppError(error));
  return Object.assign(new ScimError(data.httpStatus, message), {
    retryAfterSeconds: data.retryAfterSeconds,
  });
}

export const scimEndpoint: OpenEndpoint = {
  matches: (url) => `${url.pathname}/`.startsWith(`${BASE_PATH}/`),
  maxBodyBytes: MAX_GROUP_BYTES,

  async serve(request, context) {
    const url = new URL(request.url);
    const call = context.container.get(Call);
    // Okta sends whatever the admin typed, with or without a "Bearer" of its own.
    const token = request.headers.get("Authorization")?.replace(/^(bearer\s+)*/i, "") ?? "";
    const path = unescape(url.pathname.slice(BASE_PATH.length) + url.search);
    await call.admit(token, `${request.method} ${path}`);
    const response = await route(request, url, context.container);
    call.logLater();
    return response;
  },

  onError(thrown, { container }) {
    const error = toScimError(thrown, container);
    // While D1 is down, the list cannot be written either.
    if (error.status !== 503) container.get(Call).logLater(error);
    return scimErrorResponse(error);
  },
};
