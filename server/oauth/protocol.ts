import { decodeJwt } from "jose";
import * as oauth from "oauth4webapi";
import type { Container } from "../platform/container.ts";
import { checkSignature, discover, requestOptions } from "./discovery.ts";
import { consentDenied } from "./errors.ts";
import { readGithubUser } from "./github.ts";
import type { Provider, ProviderUser } from "./providers.ts";
import { trade } from "./trade.ts";

const ANY_TENANT = "{tenantid}";
const CLOCK_SKEW_MS = 120_000;

/** The secrets of one attempt, which the browser that began it holds. */
export interface Proofs {
  state: string;
  nonce: string;
  verifier: string;
  /** Set if the user must authenticate at the provider after this time. */
  freshSince?: number;
}

type Claims = Record<string, unknown>;

/** Google, GitHub and Apple offer no way to ask. */
const canReauthenticate = ({ id }: Provider) => !["google", "github", "apple"].includes(id);

function isFresh({ auth_time }: oauth.IDToken, { freshSince }: Proofs): boolean {
  // The request passes through the browser, where `max_age` can be taken out. So only `auth_time` is proof.
  return !!freshSince && (auth_time ?? 0) * 1000 > freshSince - CLOCK_SKEW_MS;
}

/** Google and GitHub can at least ask which account, so that someone who picked the wrong one can try again. */
function askAgain(provider: Provider): Record<string, string> {
  if (canReauthenticate(provider)) return { prompt: "login", max_age: "0" };
  return provider.id === "apple" ? {} : { prompt: "select_account" };
}

function scopesOf({ id, signer }: Provider, nonce: string): Record<string, string> {
  if (id === "github") return { scope: "user:email" };
  if (signer) return { scope: "openid name email", response_mode: "form_post", nonce };
  return { scope: "openid email profile", nonce };
}

export async function authorizationUrl(
  provider: Provider,
  redirectUri: string,
  proofs: Proofs,
  container?: Container,
): Promise<string> {
  const url = new URL((await discover(provider, container)).server.authorization_endpoint ?? "");
  const parameters = {
    client_id: provider.clientId,
    redirect_uri: redirectUri,
    response_type: "code",
    state: proofs.state,
    code_challenge: await oauth.calculatePKCECodeChallenge(proofs.verifier),
    code_challenge_method: "S256",
    ...scopesOf(provider, proofs.nonce),
    ...(proofs.freshSince && askAgain(provider)),
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
  // Apple reads a `+` in the scope as a plus, and every provider reads `%20` as a space.
  url.search = url.search.replaceAll("+", "%20");
  return url.href;
}

/** Entra has no `email_verified`. Its `xms_edov` says that the tenant owns the email's domain. */
function vouches(claims: Claims): boolean {
  return [true, "true", "1"].includes((claims.email_verified ?? claims.xms_edov) as string);
}

/** Apple sends the name once, beside the code. */
function nameBeside(answer: URLSearchParams): string | undefined {
  try {
    const { name } = JSON.parse(answer.get("user") ?? "") as { name: Record<string, string> };
    return [name.firstName, name.lastName].join(" ");
  } catch {
    return undefined;
  }
}

function readUser(subject: string, sources: Claims[]): ProviderUser {
  const first = (claim: string) =>
    sources.map((it) => it[claim]).find((it): it is string => typeof it === "string" && !!it);
  const email = first("email");
  const isVerified = sources.some(
    (it) => vouches(it) && String(it.email).toLowerCase() === email?.toLowerCase(),
  );
  const address = isVerified ? { email } : { claimedEmail: email ?? first("preferred_username") };
  return { subject, name: first("name"), ...address };
}

/** Checks the provider's answer, trades its code, and says who logged in. */
export async function identify(
  provider: Provider,
  redirectUri: string,
  proofs: Proofs,
  answer: URLSearchParams,
  container?: Container,
): Promise<ProviderUser> {
  const error = answer.get("error");
  if (error === "access_denied" || error === "user_cancelled_authorize")
    throw consentDenied(provider.name);
  if (error) {
    const why = `${error} ${answer.get("error_description") ?? ""}`.slice(0, 300);
    throw new Error(`The provider answered ${why}`);
  }
  const known = await discover(provider, container);
  const client = { client_id: provider.clientId };
  const options = requestOptions(provider);
  let { server } = known;
  const checked = oauth.validateAuthResponse(server, client, answer, proofs.state);
  const response = await trade(provider, known, (authenticate) =>
    oauth.authorizationCodeGrantRequest(
      server,
      client,
      authenticate,
      checked,
      redirectUri,
      proofs.verifier,
      options,
    ),
  );
  if (provider.id === "github") {
    const tokens = await oauth.processAuthorizationCodeResponse(server, client, response);
    return readGithubUser(provider, tokens.access_token);
  }

  // One subject at two tenants is two people.
  let tenant = "";
  if (server.issuer.includes(ANY_TENANT)) {
    const { id_token } = await response.clone().json<{ id_token: string }>();
    tenant = String(decodeJwt(id_token).tid);
    server = { ...server, issuer: server.issuer.replace(ANY_TENANT, () => tenant) };
  }
  const tokens = await oauth.processAuthorizationCodeResponse(server, client, response, {
    expectedNonce: proofs.nonce,
    requireIdToken: true,
  });
  await checkSignature(provider, known, response);
  const claims = oauth.getValidatedIdTokenClaims(tokens) as oauth.IDToken;
  const sources: Claims[] = [claims, { name: nameBeside(answer) }];
  if (server.userinfo_endpoint && !(claims.email && vouches(claims))) {
    const info = oauth
      .userInfoRequest(server, client, tokens.access_token, options)
      .then((it) => oauth.processUserInfoResponse(server, client, claims.sub, it));
    // With an email in hand, the login can go on without it.
    sources.push(await (claims.email ? info.catch(() => ({})) : info));
  }
  const oldIds = provider.id === "microsoft" ? [claims.sub, claims.oid] : [];
  return {
    ...readUser(tenant ? `${tenant}/${claims.sub}` : claims.sub, sources),
    oldSubjects: oldIds.filter((it): it is string => typeof it === "string" && /^[\w-]+$/.test(it)),
    mayBeStale: canReauthenticate(provider) && !isFresh(claims, proofs),
  };
}
