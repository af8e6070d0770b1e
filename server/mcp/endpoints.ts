// The URLs that an app calls: discovery, registration, tokens, revocation and /mcp.
import { z } from "zod";
import type { OpenEndpoint } from "../platform/http/open-endpoints.ts";
import type { RequestContext } from "../platform/trpc.ts";
import { storeRequest } from "./authorization-requests.ts";
import { AUTH_METHODS, MAX_METADATA_BYTES, readMetadata } from "./client-metadata.ts";
import { authenticateClient, GRANT_TYPES, registerClient } from "./clients.ts";
import { OAuthError, requireNoRepeats, toResponse } from "./oauth-error.ts";
import { RESOURCE_DOCUMENT, serveMcp } from "./resource.ts";
import { redeemCode, refreshAccess, revokeToken } from "./tokens.ts";
import { listScopes } from "./tools.ts";
import { requireOurResource, resourceOf } from "./urls.ts";

const SERVER_DOCUMENT = "/.well-known/oauth-authorization-server";
const AUTHORIZE = "/oauth/authorize";
/** A login can carry a return path of 2,000 characters, and escaping makes a query longer. */
const MAX_CARRIED = 1000;

type Handler = (request: Request, context: RequestContext) => Promise<object> | object;

function describeServer(_request: Request, context: RequestContext): object {
  const { settings, config } = context.container;
  const issuer = settings.APP_URL;
  return {
    issuer,
    authorization_endpoint: issuer + AUTHORIZE,
    token_endpoint: `${issuer}/oauth/token`,
    registration_endpoint: `${issuer}/oauth/register`,
    revocation_endpoint: `${issuer}/oauth/revoke`,
    // Some apps refresh only if `offline_access` is listed. All get a refresh token.
    scopes_supported: [...listScopes(context), "offline_access"],
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: GRANT_TYPES,
    code_challenge_methods_supported: ["S256"],
    token_endpoint_auth_methods_supported: AUTH_METHODS,
    revocation_endpoint_auth_methods_supported: AUTH_METHODS,
    authorization_response_iss_parameter_supported: true,
    client_id_metadata_document_supported: config.mcp.clientDocuments,
  };
}

function describeResource(_request: Request, context: RequestContext): object {
  const { container } = context;
  return {
    resource: resourceOf(container),
    resource_name: container.config.app.name,
    authorization_servers: [container.settings.APP_URL],
    scopes_supported: listScopes(context),
    bearer_methods_supported: ["header"],
  };
}

async function register(request: Request, { container }: RequestContext): Promise<Response> {
  const client = await registerClient(container, await readMetadata(request));
  return Response.json(client, { status: 201 });
}

const jsonFields = z.record(z.string(), z.string().catch(""));

/** The standard is a form, and some apps send JSON. */
async function readForm(request: Request, { container }: RequestContext) {
  const { data, error } = request.headers.get("Content-Type")?.includes("json")
    ? jsonFields.safeParse(await request.json().catch(() => null))
    : { data: String(Buffer.from(await request.arrayBuffer())), error: undefined };
  if (error) throw new OAuthError("invalid_request", "Send a form, or a JSON object.");
  const form = new URLSearchParams(data);
  requireNoRepeats(form);
  function need(name: string): string {
    const value = form.get(name);
    if (!value) throw new OAuthError("invalid_request", `${name} is missing.`);
    return value;
  }
  return { form, need, clientId: await authenticateClient(container, request.headers, form) };
}

async function issueTokens(request: Request, context: RequestContext): Promise<object> {
  const { container } = context;
  const { form, need, clientId } = await readForm(request, context);
  requireOurResource(form, container);
  const [type, redirectUri] = [need("grant_type"), form.get("redirect_uri")];
  if (type === "refresh_token") return refreshAccess(container, clientId, need("refresh_token"));
  if (type === "authorization_code")
    return redeemCode(container, clientId, need("code"), need("code_verifier"), redirectUri);
  throw new OAuthError("unsupported_grant_type", `grant_type must be ${GRANT_TYPES.join(" or ")}.`);
}

async function revoke(request: Request, context: RequestContext): Promise<object> {
  const { need, clientId } = await readForm(request, context);
  await revokeToken(context.container, clientId, need("token"));
  return {};
}

const isLongRequest = (url: URL) => url.pathname === AUTHORIZE && url.search.length > MAX_CARRIED;

async function shortenRequest(request: Request, { container }: RequestContext): Promise<Response> {
  const query = await storeRequest(container, new URL(request.url).search);
  return new Response(null, { status: 303, headers: { Location: AUTHORIZE + query } });
}

const onError: OpenEndpoint["onError"] = (error, { container }) => toResponse(error, container);

function endpoint(method: string, matches: OpenEndpoint["matches"], handle: Handler): OpenEndpoint {
  async function serve(request: Request, context: RequestContext) {
    if (request.method.replace("HEAD", "GET") !== method)
      throw new OAuthError("invalid_request", `Use ${method}.`, 405, { Allow: method });
    const result = await handle(request, context);
    return result instanceof Response ? result : Response.json(result);
  }
  return { matches, maxBodyBytes: MAX_METADATA_BYTES, serve, onError };
}

const at =
  (...paths: string[]) =>
  ({ pathname }: URL) =>
    paths.includes(pathname);

export const endpoints: OpenEndpoint[] = [
  // It asks for a token first, whatever the method, and has the app's own body limit.
  { matches: at("/mcp", "/mcp/"), serve: serveMcp, onError },
  endpoint("GET", at(SERVER_DOCUMENT, `${SERVER_DOCUMENT}/mcp`), describeServer),
  endpoint("GET", at(RESOURCE_DOCUMENT, `${RESOURCE_DOCUMENT}/mcp`), describeResource),
  endpoint("POST", at("/oauth/register"), register),
  endpoint("POST", at("/oauth/token"), issueTokens),
  endpoint("POST", at("/oauth/revoke"), revoke),
  endpoint("GET", isLongRequest, shortenRequest),
];
