// Checks the query with which an app sends a user to the consent page.
import { and, eq, gt } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import type { Container } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { invalidInput } from "../platform/errors.ts";
import { changeWithin, type Client, resolveClient } from "./clients.ts";
import { OAuthError, requireNoRepeats } from "./oauth-error.ts";
import { requests } from "./schema.ts";
import { matchesRedirect, requireOurResource } from "./urls.ts";

export const MAX_QUERY_LENGTH = 8000;
const STORED_SECONDS = 24 * 3600;
const STORED = { name: "mcp.store", max: 60, windowSeconds: 3600 };

export interface AuthorizationRequest {
  client: Client;
  redirectUri: string;
  codeChallenge: string;
  scopes: string[];
  /** What is wrong with it, if the app itself can be told. */
  error?: OAuthError;
  /** The URL that takes `values` back to the app. */
  answer(values: Record<string, string>): string;
}

/** Gives a short query that stands for `query`. */
export async function storeRequest(container: Container, query: string): Promise<string> {
  if (query.length > MAX_QUERY_LENGTH)
    throw new OAuthError("invalid_request", `The query is over ${MAX_QUERY_LENGTH} characters.`);
  const [id, change] = [randomToken(16), changeWithin(container, STORED)];
  const expiresAt = container.inSeconds(STORED_SECONDS);
  await change.add(container.db.insert(requests).values({ id, query, expiresAt })).commit();
  return `?stored=${id}`;
}

/** Throws unless the client and its redirect URI are good, since nothing may be sent anywhere else. */
export async function readAuthorizationRequest(
  container: Container,
  query: string,
  userId: string,
  offered: string[],
): Promise<AuthorizationRequest> {
  const params = await expand(container, new URLSearchParams(query));
  const client = await resolveClient(container, params.get("client_id") ?? "", userId);
  const { redirectUris } = client;
  const redirectUri = params.get("redirect_uri") ?? (redirectUris.length === 1 && redirectUris[0]);
  if (!redirectUri || !redirectUris.some((it) => matchesRedirect(it, redirectUri)))
    throw invalidInput({ redirect_uri: [m.wrongRedirect()] });

  const state = params.get("state");
  const iss = container.settings.APP_URL;
  // Apps ask for scopes that only other servers have, such as `openid`.
  const asked = offered.filter((it) => params.get("scope")?.split(/[ ,]/).includes(it));
  return {
    client,
    redirectUri,
    codeChallenge: params.get("code_challenge")?.replace(/=$/, "") ?? "",
    scopes: asked.length > 0 ? asked : offered,
    error: findError(container, params),
    answer(values) {
      const url = new URL(redirectUri);
      const added = new URLSearchParams({ ...values, ...(state !== null && { state }), iss });
      url.search += `${url.search ? "&" : ""}${added}`;
      return url.href;
    },
  };
}

async function expand(container: Container, params: URLSearchParams): Promise<URLSearchParams> {
  const id = params.get("stored");
  if (!id) return params;
  const isTheOne = and(eq(requests.id, id), gt(requests.expiresAt, container.now()));
  const row = await container.db.select().from(requests).where(isTheOne).get();
  if (!row) throw invalidInput({ stored: [m.requestExpired()] });
  return new URLSearchParams(row.query);
}

function findError(container: Container, params: URLSearchParams): OAuthError | undefined {
  const isChallenge = /^[\w-]{43}=?$/.test(params.get("code_challenge") ?? "");
  if (params.get("response_type") !== "code")
    return new OAuthError("unsupported_response_type", "response_type must be code.");
  if (!isChallenge || params.get("code_challenge_method") !== "S256")
    return new OAuthError("invalid_request", "PKCE is required, with the method S256.");
  try {
    requireNoRepeats(params);
    requireOurResource(params, container);
    return undefined;
  } catch (error) {
    return error as OAuthError;
  }
}
