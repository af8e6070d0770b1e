// Exchanges a provider's authorization code for tokens.
import { importPKCS8, SignJWT } from "jose";
import * as oauth from "oauth4webapi";
import type { Known } from "./discovery.ts";
import type { Provider } from "./providers.ts";

async function secretOf({ signer, clientId, clientSecret, issuer }: Provider): Promise<string> {
  if (!signer) return clientSecret;
  return new SignJWT({ iss: signer.teamId, sub: clientId, aud: issuer })
    .setProtectedHeader({ alg: "ES256", kid: signer.keyId })
    .setIssuedAt()
    .setExpirationTime("5 minutes")
    .sign(await importPKCS8(clientSecret, "ES256"));
}

/**
 * Trades the code. An issuer lists the ways to send a secret that it knows, and not the one that
 * this client is registered for, so if it rejects the client, the other way is tried.
 */
export async function trade(
  provider: Provider,
  known: Known,
  send: (authenticate: oauth.ClientAuth) => Promise<Response>,
): Promise<Response> {
  const secret = await secretOf(provider);
  const listed = known.server.token_endpoint_auth_methods_supported ?? [];
  const takesPost = provider.id === "github" || listed.includes("client_secret_post");
  const first = known.prefersBasic ?? !takesPost;
  const refusals = [];
  for (const isBasic of [first, !first]) {
    const response = await send(
      (isBasic ? oauth.ClientSecretBasic : oauth.ClientSecretPost)(secret),
    );
    // GitHub sends its errors with a 200.
    const { error = "", error_description: why = "" } = await response
      .clone()
      .json<Record<string, string>>()
      .catch(() => ({}) as Record<string, string>);
    if (response.ok && !error) {
      known.prefersBasic = isBasic;
      return response;
    }
    refusals.push(`${response.status} ${error} ${why}`.trim().slice(0, 300));
    if (response.status !== 401 && !/^(invalid|unauthorized)_client$/.test(error)) break;
  }
  throw new Error(`The token endpoint answered ${refusals.join(", and then ")}`);
}
