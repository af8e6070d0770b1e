import {
  type EntryContext,
  type HandleErrorFunction,
  isRouteErrorResponse,
  ServerRouter,
} from "react-router";
import { randomToken } from "#server/platform/crypto.ts";
import {
  addedSources,
  contentSecurityPolicy,
  type CspSources,
} from "#server/platform/http/headers.ts";
import { pageContext, type RouteArgs } from "./lib/context.server.ts";
import { NonceContext } from "./lib/nonce.ts";
import { renderHtml, withMatchedRoutes } from "./lib/render/html.server.ts";

/** All that `npm start` adds to the policy: the socket of hot reload, and the worker that reconnects it. */
function viteSources({ url }: Request): CspSources {
  return { "connect-src": [new URL(url).origin.replace("http", "ws")], "worker-src": ["blob:"] };
}

export default async function handleRequest(
  request: Request,
  status: number,
  headers: Headers,
  routerContext: EntryContext,
  context: RouteArgs["context"],
): Promise<Response> {
  const { container } = context.get(pageContext);
  const nonce = randomToken(16);
  // The router has rewritten `?a` as `?a=`. The browser's will not, and the two must draw the same.
  routerContext.staticHandlerContext.location.search = new URL(request.url).search;
  const body = await renderHtml(
    <NonceContext value={nonce}>
      <ServerRouter context={withMatchedRoutes(routerContext)} url={request.url} nonce={nonce} />
    </NonceContext>,
    (error) => container.logError("page.failed", error),
  );
  headers.set("Content-Type", "text/html; charset=utf-8");
  const csp = addedSources(container);
  const policy = import.meta.env.DEV
    ? `${contentSecurityPolicy(nonce, ...csp, viteSources(request))}; report-uri /__dev/csp`
    : contentSecurityPolicy(nonce, ...csp);
  headers.set("Content-Security-Policy", policy);
  return new Response(body, { status, headers });
}

/** Replaces React Router's own logging, which would print an error's bound SQL values. */
export const handleError: HandleErrorFunction = (error, { request, context }) => {
  if (request.signal.aborted || isRouteErrorResponse(error)) return;
  context.get(pageContext).container.logError("page.failed", error);
};
