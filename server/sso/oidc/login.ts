// The authorization code flow, with PKCE and a nonce.
import * as oauth from "oauth4webapi";
import { m } from "#messages/sso/en.ts";
import { sha256 } from "../../platform/crypto.ts";
import { AppError } from "../../platform/errors.ts";
import { openSecret } from "../connections.ts";
import { ssoFailed, wrongClock } from "../errors.ts";
import { CLOCK_SKEW_MS, type Exchange, pickEmail, type Protocol } from "../protocol.ts";
import type { Person } from "../schema.ts";
import { urlsOf } from "../urls.ts";
import { discover, requestOptions } from "./discovery.ts";

/** It is one issuer for everyone, and it cannot be asked to authenticate a user again. */
const GOOGLE = "https://accounts.google.com";
const SHOWN = ["iss", "aud", "sub", "email", "email_verified", "preferred_username", "upn", "name"];

const nonceOf = ({ secret }: Exchange) => sha256(`nonce ${secret}`);

/** The library's own escapes `-` and `_` too, which some providers do not decode. */
const inHeader =
  (secret: string): oauth.ClientAuth =>
  (_server, client, _body, headers) => {
    const pair = [client.client_id, secret].map(encodeURIComponent).join(":");
    headers.set("Authorization", `Basic ${btoa(pair)}`);
  };

/** A provider lists the ways to send a secret that it knows, and not the one that this client must use. */
async function redeem(
  exchange: Exchange,
  server: oauth.AuthorizationServer,
  answer: URLSearchParams,
) {
  const { container, connection, secret: verifier } = exchange;
  const secret = await openSecret(container, connection);
  const client = { client_id: connection.clientId ?? "" };
  const { redirectUri } = urlsOf(container, connection.orgId);
  const methods = secret ? [oauth.ClientSecretPost(secret), inHeader(secret)] : [];
  if (server.token_endpoint_auth_methods_supported?.includes("client_secret_post") === false)
    methods.reverse();
  for (const method of methods) {
    const response = await oauth.authorizationCodeGrantRequest(
      server,
      client,
      method,
      answer,
      redirectUri,
      verifier,
      requestOptions(container),
    );
    const text = await response.clone().text();
    const isClientRejected =
      response.status === 401 || /"(invalid|unauthorized)_client"/.test(text);
    const mayBeWrongWay = method === methods[0] && text.includes('"invalid_request"');
    if (!isClientRejected && !mayBeWrongWay) return response;
  }
  throw ssoFailed("secret", m.wrongSecret());
}

async function readClaims(exchange: Exchange, query: URLSearchParams): Promise<oauth.IDToken> {
  const { container, connection, state } = exchange;
  const { server } = await discover(container, connection.issuer);
  const options = requestOptions(container);
  const client = {
    client_id: connection.clientId ?? "",
    [oauth.clockSkew]: (container.now().getTime() - Date.now()) / 1000,
    [oauth.clockTolerance]: CLOCK_SKEW_MS / 1000,
  };
  const response = await redeem(
    exchange,
    server,
    oauth.validateAuthResponse(server, client, query, state),
  );
  const expected = { expectedNonce: nonceOf(exchange), requireIdToken: true };
  const tokens = await oauth.processAuthorizationCodeResponse(server, client, response, expected);
  await oauth
    .validateApplicationLevelSignature(server, response, options)
    .catch((error: unknown) => {
      const isExplained =
        error instanceof AppError || error instanceof oauth.UnsupportedOperationError;
      throw isExplained ? error : ssoFailed("certificate", m.wrongTokenSignature());
    });
  const claims = oauth.getValidatedIdTokenClaims(tokens) as oauth.IDToken;
  // The userinfo of Entra and AD FS adds nothing, and the latter's may reject our token.
  const isMicrosoft = claims.tid || /\/adfs\/?$/i.test(server.issuer);
  if ("email_verified" in claims || !server.userinfo_endpoint || isMicrosoft) return claims;
  // Okta and others keep the email, or whether it is verified, out of the ID token.
  const answer = await oauth.userInfoRequest(server, client, tokens.access_token, options);
  const info = await oauth.processUserInfoResponse(server, client, claims.sub, answer);
  const filled = Object.entries(info).filter(([, value]) => value !== null && value !== "");
  return { ...claims, ...Object.fromEntries(filled) };
}

/** Names the claim that the library rejected. */
function explain(error: unknown, { container, connection }: Exchange): AppError {
  if (error instanceof AppError) return error;
  const { code, cause } = error as {
    code?: string;
    cause?: { claim?: string; alg?: string; header?: object };
  };
  if (code === oauth.JWT_TIMESTAMP_CHECK) return wrongClock(container.now());
  if (cause?.alg || cause?.header) return ssoFailed("algorithm", m.unsupportedTokenAlgorithm());
  if (cause?.claim === "aud")
    return ssoFailed("audience", m.wrongAudience({ expected: connection.clientId ?? "" }));
  if (cause?.claim === "iss")
    return ssoFailed("issuer", m.wrongIssuer({ expected: connection.issuer }));
  if (cause?.claim === "nonce") return ssoFailed("request", m.wrongRequest());
  container.logError("sso.provider_failed", error);
  return ssoFailed("format", m.codeRejected());
}

export function toPerson(claims: oauth.IDToken, domains: string[]): Person {
  const { sub: subject, iss, hd, tid, auth_time, session_expiry } = claims;
  // Entra and AD FS may send only a username, which is on the company's domains. Elsewhere users choose theirs.
  const email =
    pickEmail([claims.email, claims.emails].flat(), domains) ??
    pickEmail([claims.upn, tid && claims.preferred_username]);
  if (!email) throw ssoFailed("email", m.noEmail());
  // Anyone can have a personal Google account under their work email, and keep it after they leave.
  if ([false, "false"].includes(claims.email_verified as string) || (iss === GOOGLE && !hd))
    throw ssoFailed("email", m.emailUnverified());
  const join = (...parts: unknown[]) => parts.filter((it) => typeof it === "string").join(" ");
  return {
    subject,
    email,
    name: join(claims.name) || join(claims.given_name, claims.family_name),
    authenticatedAt: auth_time && auth_time * 1000,
    sessionEndsAt: typeof session_expiry === "number" ? session_expiry * 1000 : undefined,
  };
}

export const protocol: Protocol = {
  async request(exchange, { email, reauthenticate }) {
    const { container, connection, state, secret } = exchange;
    const url = new URL((await discover(container, connection.issuer)).loginUrl);
    const parameters = {
      client_id: connection.clientId ?? "",
      redirect_uri: urlsOf(container, connection.orgId).redirectUri,
      response_type: "code",
      scope: "openid email profile",
      state,
      nonce: nonceOf(exchange),
      code_challenge: await oauth.calculatePKCECodeChallenge(secret),
      code_challenge_method: "S256",
      ...(email && { login_hint: email }),
      ...(reauthenticate && connection.issuer !== GOOGLE && { prompt: "login", max_age: "0" }),
    };
    for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, value);
    return { url: url.href };
  },

  async identify(exchange, answer, arrived) {
    const query = new URLSearchParams(answer);
    if (query.has("error")) {
      arrived.error = `${query.get("error")} ${query.get("error_description") ?? ""}`;
      throw ssoFailed("denied", m.providerDenied());
    }
    const claims = await readClaims(exchange, query).catch((error: unknown) =>
      Promise.reject(explain(error, exchange)),
    );
    for (const name of SHOWN) if (name in claims) arrived[name] = JSON.stringify(claims[name]);
    return toPerson(claims, exchange.connection.domains);
  },
};
