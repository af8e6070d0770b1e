import { generateKeyPairSync, hash, randomUUID } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import { SignJWT } from "jose";
import { serve } from "./loopback.ts";
import { writeAnswer, writeMetadata } from "./saml.ts";

const page = (body) =>
  new Response(`<!doctype html><title>Provider</title><link rel="icon" href="data:,">${body}`, {
    headers: { "Content-Type": "text/html" },
  });
const LOGIN_FORM = `<form method="post"><label>Provider email <input name="email"></label><button>Allow</button><button name="error" value="access_denied">Deny</button></form>`;

/** A PUT says what a name answers. It may add a `record`, or set the whole `answer`. */
function createDns() {
  const names = new Map();
  return async (request, { name, type }) => {
    const known = names.get(name) ?? { records: [] };
    if (request.method === "PUT") {
      const { record, answer } = await request.json();
      names.set(name, { answer, records: known.records.concat(record ?? []) });
      return new Response();
    }
    if (request.headers.get("Accept") !== "application/dns-json" || type !== "TXT")
      return new Response("", { status: 400 });
    const Answer = known.records.map((it) => ({ name, type: 16, TTL: 60, data: `"${it}"` }));
    return Response.json(
      known.answer ?? (Answer.length > 0 ? { Status: 0, Answer } : { Status: 3 }),
    );
  };
}

/** An issuer at /oidc/<any name>. Some names misbehave. The client "basic" must send its secret in a header. */
function createOidc() {
  const [key, otherKey] = [1, 2].map(() => generateKeyPairSync("ec", { namedCurve: "P-256" }));
  const grants = new Map();

  function describe(issuer, name, { appid }) {
    if (name === "down") return new Response("Secret details", { status: 503 });
    if (name === "by-query" && !appid) return new Response("", { status: 404 });
    if (name === "moved")
      return Response.redirect(`${issuer}-here/.well-known/openid-configuration`);
    return Response.json({
      issuer: issuer + ({ alias: "/other", slash: "/" }[name] ?? ""),
      token_endpoint_auth_methods_supported:
        name === "basic-only" ? ["client_secret_basic"] : undefined,
      authorization_endpoint: name === "script" ? "javascript:alert(1)" : `${issuer}/login`,
      token_endpoint: `${issuer}/token`,
      userinfo_endpoint: `${issuer}/userinfo`,
      jwks_uri: `${issuer}/keys`,
      id_token_signing_alg_values_supported: name === "shared-key" ? ["HS256"] : ["ES256"],
      padding: name === "huge" ? "x".repeat(300_000) : undefined,
    });
  }

  async function issue(request, issuer) {
    const form = Object.fromEntries(new URLSearchParams(await request.text()));
    const { query, person } = grants.get(form.code) ?? {};
    // It spends the code, whatever else is wrong.
    if (issuer.endsWith("basic-only") && form.client_secret) grants.delete(form.code);
    if (query?.client_id === "basic" && form.client_secret && person.isStrict)
      return Response.json({ error: "invalid_request" }, { status: 400 });
    const secret =
      query?.client_id === "basic"
        ? atob(request.headers.get("Authorization")?.slice(6) ?? "").split(":")[1]
        : form.client_secret;
    if (person?.isDown) return new Response("", { status: 502 });
    if (!["s3cret", "s3-cr_et"].includes(secret))
      return Response.json({ error: "invalid_client" }, { status: 401 });
    if (
      hash("sha256", form.code_verifier, "base64url") !== query.code_challenge ||
      form.redirect_uri !== query.redirect_uri
    )
      return Response.json({ error: "invalid_grant" }, { status: 400 });
    const iat = Math.floor((person.now ?? Date.now()) / 1000);
    const { email, subject: sub = email, claims } = person;
    const usual = {
      iss: issuer.replace(/slash$/, "$&/"),
      aud: query.client_id,
      sub,
      nonce: query.nonce,
      iat,
      exp: iat + 600,
      auth_time: person.omitsTime ? undefined : iat,
    };
    const id_token = await new SignJWT({
      ...usual,
      ...(!person.userinfo && { email, email_verified: true }),
      ...claims,
    })
      .setProtectedHeader({ alg: person.alg ?? "ES256" })
      .sign(person.alg ? Buffer.from(secret) : (person.key ? otherKey : key).privateKey);
    return Response.json({ id_token, access_token: form.code, token_type: "Bearer" });
  }

  return (request, query, person) => {
    const [, issuer, name, path] = /^(.*\/oidc\/([\w-]+))\/([^?]*)/.exec(request.url);
    if (path === "token") return issue(request, issuer);
    if (path === "keys") return Response.json({ keys: [key.publicKey.export({ format: "jwk" })] });
    if (path === "userinfo" && name === "adfs") return new Response("", { status: 401 });
    if (path === "userinfo") {
      const {
        email,
        subject: sub = email,
        userinfo,
      } = grants.get(request.headers.get("Authorization").slice(7)).person;
      return Response.json({ sub, ...userinfo });
    }
    if (path !== "login") return describe(issuer, name, query);
    const code = randomUUID();
    grants.set(code, { query, person });
    const answer = new URLSearchParams({
      state: query.state,
      ...(person.error ? { error: person.error } : { code }),
    });
    return Response.redirect(`${query.redirect_uri}?${answer}`);
  };
}

/** Takes a request by the POST binding, which must not be deflated, and sends the browser on to the origin `to`. */
async function takeForm(request, { to }) {
  const form = new URLSearchParams(await request.text());
  const xml = Buffer.from(form.get("SAMLRequest") ?? "", "base64");
  if (!xml.includes("AuthnRequest")) return new Response("Unreadable", { status: 400 });
  form.set("SAMLRequest", deflateRawSync(xml).toString("base64"));
  return Response.redirect(`${to}/saml/login?${form}`, 303);
}

/** A company's provider, for SAML and OpenID Connect, and its DNS. It says whatever a form or JSON tells it to. */
export async function startIdentityProvider() {
  const [dns, oidc] = [createDns(), createOidc()];
  const service = await serve(async (request) => {
    const { origin, pathname, searchParams } = new URL(request.url);
    const query = Object.fromEntries(searchParams);
    if (pathname === "/dns-query") return dns(request, query);
    if (pathname === "/saml/metadata") return new Response(writeMetadata(origin, query));
    if (pathname === "/saml/post") return takeForm(request, query);
    if (!pathname.endsWith("/login")) return oidc(request, query);
    if (request.method === "GET") return page(LOGIN_FORM);

    const body = await request.text();
    const person = body.startsWith("{")
      ? JSON.parse(body)
      : Object.fromEntries(new URLSearchParams(body));
    if (pathname.startsWith("/oidc/")) return oidc(request, query, person);
    const answer = writeAnswer(origin, query, {
      ...(person.error && { status: "Responder" }),
      ...person,
      // Its own session for this person is an hour old, whatever the request says.
      ...(person.email?.startsWith("stale@") && { authenticatedAt: Date.now() - 3_600_000 }),
    });
    if (body.startsWith("{")) return Response.json(answer);
    const inputs = ["SAMLResponse", "RelayState"].map(
      (it) => `<input type="hidden" name="${it}" value="${answer[it]}">`,
    );
    return page(
      `<form method="post" action="${answer.acs}">${inputs.join("")}<button>Return</button></form>`,
    );
  });
  return { ...service, vars: { DNS_OVER_HTTPS_URL: `${service.url}/dns-query` } };
}
