import { createHash, randomUUID } from "node:crypto";
import { serve } from "./loopback.ts";
import { CONSENT_PAGE } from "./providers.ts";

/** GitHub's OAuth web flow and user API. Every profile keeps its address private. */
export function startGithub() {
  const [codes, tokens, ids] = [new Map(), new Map(), new Map()];

  function authorize(query, form) {
    const back = new URL(query.redirect_uri);
    const code = randomUUID();
    codes.set(code, { ...query, ...form });
    back.search = String(
      new URLSearchParams({
        ...(form.deny ? { error: "access_denied" } : { code }),
        state: query.state,
      }),
    );
    return Response.redirect(back);
  }

  function exchange(form) {
    const grant = codes.get(form.code);
    codes.delete(form.code);
    const challenge = createHash("sha256").update(form.code_verifier).digest("base64url");
    // GitHub reports these with status 200.
    if (form.client_id !== "app" || form.client_secret !== "app-secret")
      return { error: "incorrect_client_credentials" };
    if (grant?.code_challenge !== challenge) return { error: "bad_verification_code" };
    tokens.set(`Bearer gho_${form.code}`, grant);
    return { access_token: `gho_${form.code}`, token_type: "bearer", scope: grant.scope };
  }

  return serve(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    const form = Object.fromEntries(new URLSearchParams(await request.text()));
    if (pathname === "/login/oauth/authorize") {
      if (request.method === "POST") return authorize(Object.fromEntries(searchParams), form);
      return new Response(CONSENT_PAGE, { headers: { "Content-Type": "text/html" } });
    }
    if (pathname === "/login/oauth/access_token") {
      return request.headers.get("Accept") === "application/json"
        ? Response.json(exchange(form))
        : new Response(new URLSearchParams(exchange(form)));
    }
    const grant = tokens.get(request.headers.get("Authorization"));
    if (!grant || !request.headers.has("User-Agent"))
      return Response.json({ message: "Bad credentials" }, { status: 401 });
    const { email, subject = email, unverified, scope } = grant;
    if (!ids.has(subject)) ids.set(subject, ids.size + 1);
    if (pathname === "/api/v3/user")
      return Response.json({ id: ids.get(subject), login: "octo", name: null, email: null });
    if (pathname !== "/api/v3/user/emails" || !scope.includes("user:email"))
      return Response.json({ message: "Not Found" }, { status: 404 });
    return Response.json([
      {
        email: "1+octo@users.noreply.github.com",
        primary: false,
        verified: true,
        visibility: null,
      },
      { email, primary: true, verified: !unverified, visibility: "private" },
    ]);
  });
}
