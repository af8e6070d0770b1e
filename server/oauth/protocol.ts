import * as oauth from "oauth4webapi";
import { z } from "zod";
import { isLoopback } from "../platform/env.ts";
import { consentDenied } from "./errors.ts";
import type { Provider } from "./providers.ts";

const TIMEOUT_MS = 10_000;

/** The secrets of one attempt, which the browser that began it holds. */
export interface Proofs {
  state: string;
  nonce: string;
  verifier: string;
}

export interface ProviderUser {
  subject: string;
  /** Only ever an address that the provider has verified. */
  email?: string;
  name?: string | null;
}

const githubUser = z.object({ id: z.number(), name: z.string().nullish() });
const githubEmails = z.array(
  z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }),
);

function requestOptions({ issuer }: Provider) {
  return {
    signal: AbortSignal.timeout(TIMEOUT_MS),
    [oauth.allowInsecureRequests]: isLoopback(issuer),
  };
}

async function discover(provider: Provider): Promise<oauth.AuthorizationServer> {
  const { id, issuer } = provider;
  if (id === "github")
    return {
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/access_token`,
    };
  return oauth.processDiscoveryResponse(
    new URL(issuer),
    await oauth.discoveryRequest(new URL(issuer), requestOptions(provider)),
  );
}

export async function authorizationUrl(
  provider: Provider,
  redirectUri: string,
  proofs: Proofs,
): Promise<string> {
  const url = new URL((await discover(provider)).authorization_endpoint ?? "");
  const parameters = {
    client_id: provider.clientId,
    redirect_uri: redirectUri,
    response_type: "code",
    state: proofs.state,
    code_challenge: await oauth.calculatePKCECodeChallenge(proofs.verifier),
    code_challenge_method: "S256",
    ...(provider.id === "github"
      ? { scope: "user:email" }
      : { scope: "openid email profile", nonce: proofs.nonce }),
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  return url.href;
}

async function readGithubUser(provider: Provider, accessToken: string): Promise<ProviderUser> {
  const { origin } = new URL(provider.issuer);
  const api = origin === "https://github.com" ? "https://api.github.com" : `${origin}/api/v3`;
  async function get(path: string): Promise<unknown> {
    const response = await oauth.protectedResourceRequest(
      accessToken,
      "GET",
      new URL(api + path),
      undefined,
      undefined,
      requestOptions(provider),
    );
    if (!response.ok) throw new Error(`GitHub answered ${response.status} for ${path}`);
    return response.json();
  }
  // The profile's own address may be private or unverified. This list says which are verified.
  const [user, emails] = await Promise.all([get("/user"), get("/user/emails")]);
  const verified = githubEmails
    .parse(emails)
    .filter((it) => it.verified && !it.email.endsWith("@users.noreply.github.com"));
  const { id, name } = githubUser.parse(user);
  return {
    subject: String(id),
    name,
    email: (verified.find((it) => it.primary) ?? verified[0])?.email,
  };
}

/** Checks the provider's answer, trades its code, and says who signed in. */
export async function identify(
  provider: Provider,
  redirectUri: string,
  proofs: Proofs,
  answer: URLSearchParams,
): Promise<ProviderUser> {
  if (answer.get("error") === "access_denied") throw consentDenied(provider.name);
  const server = await discover(provider);
  const client = { client_id: provider.clientId };
  const options = requestOptions(provider);
  const takesPost =
    provider.id === "github" ||
    server.token_endpoint_auth_methods_supported?.includes("client_secret_post");
  const authenticate = (takesPost ? oauth.ClientSecretPost : oauth.ClientSecretBasic)(
    provider.clientSecret,
  );
  const checked = oauth.validateAuthResponse(server, client, answer, proofs.state);
  const response = await oauth.authorizationCodeGrantRequest(
    server,
    client,
    authenticate,
    checked,
    redirectUri,
    proofs.verifier,
    options,
  );
  if (provider.id === "github") {
    return readGithubUser(
      provider,
      (await oauth.processAuthorizationCodeResponse(server, client, response)).access_token,
    );
  }

  const tokens = await oauth.processAuthorizationCodeResponse(server, client, response, {
    expectedNonce: proofs.nonce,
    requireIdToken: true,
  });
  await oauth.validateApplicationLevelSignature(server, response, options);
  const claims = oauth.getValidatedIdTokenClaims(tokens) as oauth.IDToken;
  const {
    email,
    email_verified: isVerified,
    name,
  } = claims.email || !server.userinfo_endpoint
    ? claims
    : await oauth.processUserInfoResponse(
        server,
        client,
        claims.sub,
        await oauth.userInfoRequest(server, client, tokens.access_token, options),
      );
  return {
    subject: claims.sub,
    email:
      typeof email === "string" && (isVerified === true || isVerified === "true")
        ? email
        : undefined,
    name: typeof name === "string" ? name : undefined,
  };
}
