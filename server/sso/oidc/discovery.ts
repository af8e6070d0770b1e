// Fetches from an OpenID provider whose URLs a customer has chosen.
import * as oauth from "oauth4webapi";
import { m } from "#messages/sso/en.ts";
import type { Container } from "../../platform/container.ts";
import { AppError, invalidInput } from "../../platform/errors.ts";
import { readAtMost } from "../../platform/http/body-limit.ts";
import { providerUnreachable } from "../errors.ts";
import { isProviderUrl } from "../urls.ts";

const TIMEOUT_MS = 10_000;
const MAX_BYTES = 256 * 1024;
/** Entra's issuers for any company's accounts and for personal ones, and Apple's. */
const MULTI_TENANT =
  /\{tenantid\}|\/(common|organizations|consumers|9188040d-6c67-4c5b-b112-36a304b66dad)\/v2\.0|\/\/appleid\.apple\.com/i;

/** Nothing that comes back is ever shown, and no redirect is followed. */
async function fetchWithinLimits(
  container: Container,
  url: string,
  init: object,
): Promise<Response> {
  if (!isProviderUrl(container, url))
    throw new Error("The provider names a URL that is not public HTTPS.");
  const response = await fetch(url, {
    ...init,
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const bytes = await readAtMost(
    response,
    MAX_BYTES,
    (max) => new Error(`The provider sent over ${max} bytes.`),
  );
  if (response.status >= 500) throw new Error(`The provider answered ${response.status}.`);
  return new Response(bytes.length > 0 ? bytes : null, response);
}

const unreachable = (container: Container) => (error: unknown) => {
  if (error instanceof AppError) throw error;
  container.logError("sso.provider_failed", error);
  throw providerUnreachable();
};

export function requestOptions(container: Container) {
  return {
    // `isProviderUrl` decides.
    [oauth.allowInsecureRequests]: true,
    [oauth.customFetch]: (url: string, init: object) =>
      fetchWithinLimits(container, url, init).catch(unreachable(container)),
  };
}

/** Nothing is cached, so a provider's new keys work at once, and customers cannot fill our memory. */
async function fetchDocument(container: Container, issuer: string) {
  const response = await oauth.discoveryRequest(new URL(issuer), requestOptions(container));
  // A query, such as Entra's `appid`, picks the document, and is no part of the issuer's name.
  const server = await oauth.processDiscoveryResponse(
    new URL(issuer.replace(/\?.*/, "")),
    response,
  );
  const { authorization_endpoint: loginUrl = "", token_endpoint = "", jwks_uri = "" } = server;
  if (![loginUrl, token_endpoint, jwks_uri].every((it) => isProviderUrl(container, it)))
    throw invalidInput({ issuer: [m.mustBePublicHttps()] });
  return { server, loginUrl };
}

export const discover = (container: Container, issuer: string) =>
  fetchDocument(container, issuer).catch(unreachable(container));

/** Gives the issuer as the provider itself writes it. */
export async function checkIssuer(container: Container, typed: string): Promise<string> {
  const invalid = (message: string) => invalidInput({ issuer: [message] });
  const issuer = typed.replace(/\/\.well-known\/openid-configuration(?=\?|$)/, "");
  if (!isProviderUrl(container, issuer)) throw invalid(m.mustBePublicHttps());
  if (MULTI_TENANT.test(issuer)) throw invalid(m.isMultiTenant());
  // People leave out a last slash, and a discovery URL does not show it.
  for (const form of [issuer, issuer.replace(/\/?(?=\?|$)/, (slash) => (slash ? "" : "/"))]) {
    const found = await fetchDocument(container, form).catch((error: unknown) => {
      if ((error as { code?: string }).code === oauth.JSON_ATTRIBUTE_COMPARISON) return undefined;
      throw invalid(error instanceof AppError ? error.message : m.noDiscoveryDocument());
    });
    if (found) return found.server.issuer + new URL(form).search;
  }
  throw invalid(m.issuerDiffers());
}
