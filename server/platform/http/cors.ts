// CORS for the API, for the origins in `http.allowedOrigins`.
import type { Config } from "../config.ts";

const PREFLIGHT_SECONDS = "7200";

/** Allows whatever a preflight request asks for. Any other request gets undefined. */
export function answerPreflight({ method, headers }: Request): Response | undefined {
  const wanted = method === "OPTIONS" && headers.get("Access-Control-Request-Method");
  if (!wanted) return undefined;
  return new Response(null, {
    status: 204,
    headers: {
      "Access-Control-Allow-Methods": wanted,
      "Access-Control-Allow-Headers": headers.get("Access-Control-Request-Headers") ?? "",
      "Access-Control-Max-Age": PREFLIGHT_SECONDS,
    },
  });
}

/**
 * Lets the origins of `http.allowedOrigins` call anything under /api/. They bring a bearer: cookies
 * are dropped both ways, or a listed sibling domain would act as whoever is logged in here.
 */
export async function withCors(
  request: Request,
  { http }: Config,
  answer: (request: Request, isListedOrigin: boolean) => Promise<Response>,
): Promise<Response> {
  const origin = http.allowedOrigins.length > 0 && request.headers.get("Origin");
  if (!origin || !http.allowedOrigins.includes(origin)) return answer(request, false);
  const url = new URL(request.url);
  if (origin === url.origin || !url.pathname.startsWith("/api/")) return answer(request, false);

  const cookieless = new Request(request);
  cookieless.headers.delete("Cookie");
  const response = answerPreflight(request) ?? (await answer(cookieless, true));
  response.headers.delete("Set-Cookie");
  response.headers.set("Access-Control-Allow-Origin", origin);
  response.headers.set("Access-Control-Expose-Headers", "Retry-After, X-Request-Id");
  response.headers.append("Vary", "Origin");
  return response;
}
