import { serve } from "./loopback.ts";

function refuse(statusCode, name, headers?, message = name) {
  return Response.json({ statusCode, name, message }, { status: statusCode, headers });
}

/**
 * Resend's `POST /emails`. The recipient picks the weather: `429-rate_limit_exceeded@…` is refused
 * that way once, and `slow@…` waits for `GET /release`. `GET /sent` lists what was accepted.
 */
export function startResend() {
  const accepted = new Map();
  const refusedOnce = new Set();
  const gate = Promise.withResolvers();

  return serve(async (request) => {
    const { pathname } = new URL(request.url);
    if (pathname === "/release") gate.resolve();
    if (request.method === "GET")
      return Response.json([...accepted.values()].map((it) => JSON.parse(it)));
    if (pathname !== "/emails") return refuse(404, "not_found");
    if (!request.headers.has("User-Agent")) return refuse(403, "missing_user_agent");
    if (request.headers.get("Authorization") !== "Bearer re_test")
      return refuse(403, "invalid_api_key");

    const body = await request.text();
    const { from, to, subject } = JSON.parse(body);
    if (!from || !to || !subject) return refuse(422, "missing_required_field");
    if (from.includes("@resend.dev") && to !== "owner@example.com")
      return refuse(
        403,
        "validation_error",
        {},
        "You can only send testing emails to your own email address (owner@example.com).",
      );
    if (from.includes("@unverified."))
      return refuse(403, "validation_error", {}, "The unverified.example domain is not verified.");
    if (to.startsWith("slow@")) await gate.promise;
    const [, status, name] = /^(\d{3})-(\w+)@/.exec(to) ?? [];
    if (status && !refusedOnce.has(to)) {
      refusedOnce.add(to);
      return refuse(Number(status), name, status === "429" ? { "retry-after": "300" } : {});
    }
    const key = request.headers.get("Idempotency-Key") ?? crypto.randomUUID();
    if ((accepted.get(key) ?? body) !== body) return refuse(409, "invalid_idempotent_request");
    accepted.set(key, body);
    return Response.json({ id: key });
  });
}
