import { generateKeyPairSync } from "node:crypto";
import { jwtVerify, SignJWT } from "jose";
import { serve } from "./loopback.ts";
import { CONSENT_PAGE } from "./providers.ts";

const BOTH = ["client_secret_basic", "client_secret_post"];
const vouching = ({ email, unverified }) => ({ email, email_verified: !unverified });

/** What each provider's docs say that it does, by the path of its issuer. Apple's is at the root. */
const DIALECTS = {
  "/okta": {
    idToken: ({ email }) => ({ email }),
    userinfo: (person) => vouching({ ...person, email: person.otherEmail ?? person.email }),
  },
  "/auth0/": { idToken: vouching, userinfo: vouching, badClient: [401, "access_denied"] },
  "/realms/keycloak": {
    idToken: vouching,
    userinfo: vouching,
    badClient: [400, "unauthorized_client"],
  },
  "/common/v2.0": {
    issuer: "/{tenantid}/v2.0",
    idToken: ({ email, unverified, tenant = "tenant-1" }) => ({
      email,
      tid: tenant,
      ...(!unverified && { xms_edov: true }),
    }),
    userinfo: ({ email }) => ({ email }),
  },
  "": { idToken: ({ email }) => ({ email, email_verified: "true" }), methods: [BOTH[1]] },
};

const newKey = () => ({
  kid: crypto.randomUUID(),
  ...generateKeyPairSync("rsa", { modulusLength: 2048 }),
});

/** Okta, Auth0, Keycloak, Entra and Apple. The client "basic" is registered for Basic, any other for POST. */
export async function startIssuers() {
  const appleKey = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const [grants, keys, hits] = [new Map(), {}, {}];
  const firstKey = newKey();

  function authorize(query, person, base) {
    const code = crypto.randomUUID();
    grants.set(code, { ...query, person });
    if (person.rotate) keys[base] = newKey();
    const answer = { state: query.state, code };
    if (base) return Response.redirect(`${query.redirect_uri}?${new URLSearchParams(answer)}`);
    if (query.response_mode !== "form_post" || query.scope.includes("profile"))
      return new Response("invalid_request", { status: 400 });
    const user = JSON.stringify({ name: { firstName: "Ada", lastName: "Apple" } });
    const inputs = Object.entries({ ...answer, user }).map(
      ([name, value]) => `<input type="hidden" name="${name}" value='${value}'>`,
    );
    const page = `<!doctype html><link rel="icon" href="data:,"><form method="post" action="${query.redirect_uri}">${inputs.join("")}<button>Return</button></form>`;
    return new Response(page, { headers: { "Content-Type": "text/html" } });
  }

  async function isClient(form, basic, base, origin) {
    if (!base) {
      const expected = { issuer: "TEAM", subject: form.client_id, audience: origin };
      const checked = await jwtVerify(form.client_secret, appleKey.publicKey, expected).catch(
        () => null,
      );
      return checked?.protectedHeader.kid === "KEY";
    }
    if (basic) return atob(basic.slice(6)) === "basic:secret";
    return form.client_id !== "basic" && form.client_secret === "secret";
  }

  const service = await serve(async (request) => {
    const { origin, pathname, searchParams } = new URL(request.url);
    if (pathname === "/hits") return Response.json(hits);
    if (pathname === "/AuthKey.p8")
      return new Response(appleKey.privateKey.export({ type: "pkcs8", format: "pem" }));
    // Safari's sheet for Apple takes a `+` for a plus.
    if (/[?&]scope=[^&]*\+/.test(request.url))
      return new Response("invalid_scope", { status: 400 });
    hits[pathname] = (hits[pathname] ?? 0) + 1;
    const base = Object.keys(DIALECTS).find((it) => pathname.startsWith(it));
    const { issuer = base, idToken, userinfo, methods = BOTH, badClient } = DIALECTS[base];
    const at = (name) => `${origin}${base.replace(/\/$/, "")}/${name}`;
    const form = Object.fromEntries(new URLSearchParams(await request.text()));
    const authorization = request.headers.get("Authorization");

    switch (pathname.split("/").at(-1)) {
      case "openid-configuration":
        return Response.json({
          issuer: origin + issuer,
          authorization_endpoint: at("authorize"),
          token_endpoint: at("token"),
          jwks_uri: at("keys"),
          userinfo_endpoint: userinfo && at("userinfo"),
          token_endpoint_auth_methods_supported: methods,
        });
      case "keys": {
        const { kid, publicKey } = keys[base] ?? firstKey;
        return Response.json({ keys: [{ kid, ...publicKey.export({ format: "jwk" }) }] });
      }
      case "authorize":
        return request.method === "GET"
          ? new Response(CONSENT_PAGE, { headers: { "Content-Type": "text/html" } })
          : authorize(Object.fromEntries(searchParams), form, base);
      case "userinfo": {
        const { person } = grants.get(authorization.slice(7));
        return Response.json({ sub: person.subject ?? person.email, ...userinfo(person) });
      }
      default: {
        const [status, error] = badClient ?? [401, "invalid_client"];
        if (!(await isClient(form, authorization, base, origin)))
          return Response.json({ error }, { status });
        const { person, nonce, client_id } = grants.get(form.code);
        const { kid, privateKey } = keys[base] ?? firstKey;
        const claims = {
          sub: person.subject ?? person.email,
          aud: client_id,
          nonce,
          ...idToken(person),
        };
        const id_token = await new SignJWT(claims)
          .setProtectedHeader({ alg: "RS256", kid })
          .setIssuer(origin + issuer.replace("{tenantid}", person.issuingTenant ?? claims.tid))
          .setIssuedAt()
          .setExpirationTime("1h")
          .sign(privateKey);
        return Response.json({ id_token, access_token: form.code, token_type: "Bearer" });
      }
    }
  });
  return service;
}
