// Serves SCIM 2.0. The token alone says whose directory a call is for.
import { unescape } from "node:querystring";
import { readBearer } from "../auth/sessions/read-credential.ts";
import type { Container } from "../platform/container.ts";
import { AppError, toAppError } from "../platform/errors.ts";
import type { OpenEndpoint } from "../platform/http/open-endpoints.ts";
import { errorShape } from "../platform/trpc.ts";
import { Call } from "./call.ts";
import { RESOURCE_TYPES, SCHEMAS, SERVICE_PROVIDER_CONFIG } from "./discovery.ts";
import { groupResources } from "./groups.ts";
import { readListQuery } from "./listing.ts";
import {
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

/** Okta sends a whole group at once, at about 100 bytes a member. */
const MAX_BODY_BYTES = 6 * 1024 * 1024;

const wrongMethod = () => new ScimError(405, "This URL does not take that method.");

/** Whatever its Content-Type, since vendors differ. */
async function readBody(request: Request): Promise<Fields> {
  const body: unknown = await new Response(request.body).json().catch(() => null);
  if (!isFields(body)) throw new ScimError(400, "The body must be a JSON object.", "invalidSyntax");
  return body;
}

function describeServer(kind: string, id: string): object {
  if (kind === "serviceproviderconfig") return SERVICE_PROVIDER_CONFIG;
  const all = kind === "schemas" ? SCHEMAS : kind === "resourcetypes" ? RESOURCE_TYPES : undefined;
  const found = all && (id ? all.find((it) => isSameName(it.id, id)) : listResponse(all));
  if (!found) throw noSuchResource();
  return found;
}

async function route(request: Request, url: URL, container: Container): Promise<Response> {
  const call = container.get(Call);
  const [sentKind = "", ...rest] = unescape(url.pathname)
    .slice(BASE_PATH.length)
    .split("/")
    .filter(Boolean);
  const [kind, id, { method }] = [sentKind.toLowerCase(), rest.join("/"), request];
  if (kind !== "users" && kind !== "groups") {
    const description = describeServer(kind, id);
    if (method !== "GET") throw wrongMethod();
    return scimResponse(description, 200);
  }

  const resources = kind === "users" ? userResources : groupResources;
  const params = Object.fromEntries(url.searchParams);
  const wants = readWants(params);
  const trim = (resource: Resource) =>
    Object.fromEntries(Object.entries(resource).filter(([name]) => wants(name)));
  const answer = (resource: Resource | void) =>
    resource
      ? scimResponse(trim(resource), call.status, { Location: resource.meta.location })
      : scimResponse(undefined, 204);

  switch (id ? `${method} one` : method) {
    case "GET": {
      const query = readListQuery(params);
      const { items, total } = await resources.list(container, query, wants);
      return scimResponse(listResponse(items.map(trim), total, query.startIndex), 200);
    }
    case "POST":
      call.status = 201;
      return answer(await resources.create(container, await readBody(request), wants));
    case "GET one":
      return answer(await resources.get(container, id, wants));
    case "PUT one":
      return answer(await resources.replace(container, id, await readBody(request), wants));
    case "PATCH one":
      return answer(await resources.patch(container, id, await readBody(request)));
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
  maxBodyBytes: MAX_BODY_BYTES,

  async serve(request, context) {
    const url = new URL(request.url);
    const call = context.container.get(Call);
    await call.admit(
      readBearer(context) ?? "",
      `${request.method} ${unescape(url.pathname.slice(BASE_PATH.length) + url.search)}`,
    );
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
