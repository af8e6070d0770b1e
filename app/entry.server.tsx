import { renderToReadableStream } from "react-dom/server";
import {
  type EntryContext,
  type HandleErrorFunction,
  isRouteErrorResponse,
  ServerRouter,
} from "react-router";
import { randomToken } from "#server/platform/crypto.ts";
import { contentSecurityPolicy } from "#server/platform/http/headers.ts";
import { pageContext, type RouteArgs } from "./lib/context.server.ts";

export default async function handleRequest(
  request: Request,
  status: number,
  headers: Headers,
  routerContext: EntryContext,
  context: RouteArgs["context"],
): Promise<Response> {
  const nonce = randomToken(16);
  const body = await renderToReadableStream(
    <ServerRouter context={routerContext} url={request.url} nonce={nonce} />,
    {
      nonce,
      onError: (error) => context.get(pageContext).container.logError("page.failed", error),
    },
  );
  // Whole pages, so that they work without JavaScript.
  await body.allReady;
  headers.set("Content-Type", "text/html; charset=utf-8");
  // Hot reload injects scripts and styles that have no nonce.
  if (import.meta.env.PROD) headers.set("Content-Security-Policy", contentSecurityPolicy(nonce));
  return new Response(body, { status, headers });
}

/** Replaces React Router's own logging, which would print an error's bound SQL values. */
export const handleError: HandleErrorFunction = (error, { request, context }) => {
  if (request.signal.aborted || isRouteErrorResponse(error)) return;
  context.get(pageContext).container.logError("page.failed", error);
};
