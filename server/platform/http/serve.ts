// Handles every request: the checks, then the API or a page, then cookies and headers.
import type { AnyTRPCRouter } from "@trpc/server";
import { type Background, Container, type Runtime } from "../container.ts";
import { AppError, toAppError } from "../errors.ts";
import { errorShape, type RequestContext } from "../trpc.ts";
import { API_PATH, serveApi } from "./api.ts";
import {
  findApiLimit,
  isTooLarge,
  limitBody,
  mayStream,
  wantsPage,
  withinBodyLimit,
} from "./body-limit.ts";
import { readClient } from "./client.ts";
import { Cookies } from "./cookies.ts";
import { formPostReturns, requireSameOrigin, turnIntoGet } from "./cross-site.ts";
import { addSecurityHeaders, keepPersonalOutOfCaches } from "./headers.ts";
import { checkHealth } from "./health.ts";
import { insistOnHttps } from "./https.ts";
import { openEndpoints, serveOpen } from "./open-endpoints.ts";

export interface Handlers {
  router: AnyTRPCRouter;
  renderPage: (request: Request, context: RequestContext) => Promise<Response>;
  /** The body limit that the route at `url` declares, if it does. */
  findPageLimit?: (url: URL) => Promise<number | undefined>;
}

export function createRequestContext(
  runtime: Runtime,
  request: Request,
  background: Background,
): RequestContext {
  const client = readClient(request.headers, runtime.app.config);
  const container = new Container(runtime, background, client);
  container.cookies = new Cookies(request);
  container.origin = request.url.slice(0, request.url.indexOf("/", "https://".length));
  return {
    container,
    headers: request.headers,
    cookies: container.cookies,
    responseHeaders: new Headers(),
  };
}

/** An error from before any procedure or route ran: tRPC's shape for the API, else plain text. */
export function refusalResponse(error: AppError, url: URL): Response {
  const shape = errorShape(error);
  const init = { status: shape.data.httpStatus };
  const isApi = url.pathname.startsWith("/api/");
  return isApi ? Response.json({ error: shape }, init) : new Response(error.message, init);
}

async function route(
  handlers: Handlers,
  request: Request,
  url: URL,
  context: RequestContext,
  isListedOrigin: boolean,
): Promise<Response> {
  const { container } = context;
  const { config } = container;
  const upgrade = insistOnHttps(request, url, container.settings.APP_URL);
  if (upgrade) return upgrade;
  if (url.pathname === "/api/health") return checkHealth(container, request.headers);

  const isApi = url.pathname.startsWith(`${API_PATH}/`);
  const open = !isApi && container.runtime.all(openEndpoints).find((it) => it.matches(url));
  if (open)
    return serveOpen(open, request, url, context).catch(
      (error: unknown) => open.onError?.(error, context) ?? Promise.reject(error as Error),
    );
  // A WebSocket opens with a GET that carries the cookies, and then it can do anything.
  const isRead = /^(GET|HEAD)$/.test(request.method) && !request.headers.has("Upgrade");
  if (
    !isApi &&
    !isRead &&
    container.runtime.all(formPostReturns).some((it) => it.test(url.pathname))
  )
    return turnIntoGet(await limitBody(request, url, config), url);
  if ((isApi || !isRead) && !isListedOrigin)
    requireSameOrigin(request, url, container.settings.APP_URL);
  if (isApi) {
    const path = url.pathname.slice(API_PATH.length);
    const limit = request.body ? findApiLimit(handlers.router, path, config) : undefined;
    return serveApi(handlers.router, await limitBody(request, url, config, limit), url, context);
  }
  const limit = request.body ? await handlers.findPageLimit?.(url) : undefined;
  // The sender could hold the body back until their access has ended, so each guard asks afresh.
  if (request.body && mayStream(request, limit)) container.sharedReads.stop();
  return withinBodyLimit(request, url, config, limit, (limited) =>
    handlers.renderPage(limited, context),
  );
}

export async function serve(
  handlers: Handlers,
  request: Request,
  context: RequestContext,
  isListedOrigin = false,
): Promise<Response> {
  const url = new URL(request.url);
  context.router = handlers.router;
  context.container.sharedReads.start();
  const answer = await route(handlers, request, url, context, isListedOrigin)
    .catch((error: unknown) => {
      if (!isTooLarge(error) || !wantsPage(request) || url.pathname.startsWith("/api/"))
        throw error;
      const page = new Request(url, { headers: { Accept: "text/html" } });
      return handlers.renderPage(page, { ...context, isBodyTooLarge: true });
    })
    .catch((error: unknown) => {
      if (!(error instanceof AppError)) context.container.logError("request.failed", error);
      return refusalResponse(toAppError(error), url);
    });
  // A copy, since the headers of a redirect or a fetched response cannot be changed.
  const response = new Response(answer.body, answer);
  // A stream or a WebSocket outlasts the response, and its guards must ask afresh.
  context.container.sharedReads.stop();
  context.responseHeaders.forEach((value, name) => response.headers.set(name, value));
  context.cookies.writeTo(response.headers);
  if (context.container.config.i18n.locales.length > 1)
    response.headers.append("Vary", "Accept-Language");
  keepPersonalOutOfCaches(request, response.headers, context.cookies);
  addSecurityHeaders(response.headers, url);
  response.headers.set("X-Request-Id", context.container.requestId);
  return response;
}
