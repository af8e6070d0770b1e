// Plain HTTP endpoints that any origin may call. They never see a cookie, so CSRF cannot reach them.
import { ExtensionPoint } from "../extensions.ts";
import type { RequestContext } from "../trpc.ts";
import { limitBody } from "./body-limit.ts";
import { Cookies } from "./cookies.ts";
import { answerPreflight } from "./cors.ts";

export interface OpenEndpoint {
  matches(url: URL): boolean;
  maxBodyBytes?: number;
  /** Answers in the endpoint's own format when `serve` throws, or the body is too large. */
  onError?(error: unknown, context: RequestContext): Response;
  serve(request: Request, context: RequestContext): Promise<Response> | Response;
}

export const openEndpoints = new ExtensionPoint<OpenEndpoint>();

export async function serveOpen(
  endpoint: OpenEndpoint,
  incoming: Request,
  url: URL,
  context: RequestContext,
): Promise<Response> {
  const { container, responseHeaders } = context;
  responseHeaders.set("Access-Control-Allow-Origin", "*");
  responseHeaders.set(
    "Access-Control-Expose-Headers",
    "WWW-Authenticate, Retry-After, X-Request-Id",
  );
  const preflight = answerPreflight(incoming);
  if (preflight) return preflight;
  const request = new Request(
    await limitBody(incoming, url, container.config, endpoint.maxBodyBytes),
  );
  request.headers.delete("Cookie");
  container.cookies = new Cookies(request);
  return endpoint.serve(request, {
    ...context,
    headers: request.headers,
    cookies: container.cookies,
  });
}
