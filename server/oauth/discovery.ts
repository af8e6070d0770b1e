import * as oauth from "oauth4webapi";
import type { Container } from "../platform/container.ts";
import { isLoopback } from "../platform/http/hosts.ts";
import type { Provider } from "./providers.ts";

const TIMEOUT_MS = 10_000;
const CACHE_SECONDS = 3600;

/** What an isolate remembers of an issuer. */
export interface Known {
  server: oauth.AuthorizationServer;
  keys: oauth.JWKSCacheInput;
  /** Which way of sending the client's secret worked last. */
  prefersBasic?: boolean;
}

const newCache = () => new Map<string, { known: Known; until: Date }>();

export function requestOptions({ issuer }: Provider) {
  return {
    signal: AbortSignal.timeout(TIMEOUT_MS),
    [oauth.allowInsecureRequests]: isLoopback(issuer),
  };
}

async function describe(provider: Provider): Promise<oauth.AuthorizationServer> {
  const { id, issuer } = provider;
  if (id === "github")
    return {
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/access_token`,
    };
  const asked = new URL(issuer);
  const response = await oauth.discoveryRequest(asked, requestOptions(provider));
  const stated = await response
    .clone()
    .json<{ issuer?: string }>()
    .catch(() => null);
  // Entra answers for a tenant's name with its id, and for several tenants with "{tenantid}".
  const isEntra = [issuer, stated?.issuer].every(
    (it) => it?.startsWith(`${asked.origin}/`) && it.endsWith("/v2.0"),
  );
  return oauth.processDiscoveryResponse(isEntra ? new URL(stated?.issuer ?? "") : asked, response);
}

export async function discover(provider: Provider, container?: Container): Promise<Known> {
  const cache = container?.runtime.once(newCache);
  const cached = cache?.get(provider.issuer);
  if (container && cached && cached.until > container.now()) return cached.known;
  const known = { server: await describe(provider), keys: {} };
  if (container) cache?.set(provider.issuer, { known, until: container.inSeconds(CACHE_SECONDS) });
  return known;
}

/** Checks the ID token's signature, and fetches the keys again if those in the cache fail. */
export async function checkSignature(
  provider: Provider,
  known: Known,
  response: Response,
): Promise<void> {
  // A copy of the server, since the library keeps keys of its own for each object.
  const check = () =>
    oauth.validateApplicationLevelSignature({ ...known.server }, response, {
      ...requestOptions(provider),
      [oauth.jwksCache]: known.keys,
    });
  await check().catch(() => {
    known.keys = {};
    return check();
  });
}
