import { createRequestHandler } from "@react-router/cloudflare";
import { matchRoutes, redirect, type RouteObject, RouterContextProvider } from "react-router";
import * as build from "virtual:react-router/server-build";
import { m as components } from "#messages/components/en.ts";
import { m } from "#messages/forms/en.ts";
import {
  handleContext,
  type PageContext,
  pageContext,
  type RouteHandle,
} from "../context.server.ts";
import { flashWarning } from "../notice.server.ts";

const contexts = new WeakMap<object, PageContext>();

const handleRequest = createRequestHandler({
  build,
  mode: import.meta.env.MODE,
  getLoadContext({ request }) {
    const context = new RouterContextProvider(new Map([[pageContext, contexts.get(request)]]));
    context.set(handleContext, findHandle);
    return context;
  },
});

export async function renderPage(request: Request, context: PageContext): Promise<Response> {
  contexts.set(request, context);
  // The adapter expects a Pages event. Routes reach bindings through the container instead.
  const event = { request, waitUntil() {}, passThroughOnException() {} };
  const response = await handleRequest(event as unknown as Parameters<typeof handleRequest>[0]);
  // A route that draws no page has no error page either.
  const isBare = context.isBodyTooLarge && !response.headers.get("Content-Type")?.includes("html");
  if (!isBare && (response.status < 400 || !opensAction(request))) return response;
  flashWarning(context, isBare ? components.tooMuchToSend() : m.onlyTakesForms());
  return redirect("/dashboard");
}

/** Whether a browser is opening a URL that only takes forms, which the router answers with bare JSON. */
function opensAction({ method, url, headers }: Request): boolean {
  if (method !== "GET" || !headers.get("Accept")?.includes("text/html")) return false;
  const id = matchRoutes(routes, new URL(url).pathname)?.at(-1)?.route.id;
  const module = build.routes[id ?? ""]?.module;
  return !!module?.action && !module.loader && !module.default;
}

function routesUnder(parentId?: string): RouteObject[] {
  return Object.values(build.routes).flatMap((route): RouteObject | [] => {
    if (!route || (route.parentId || undefined) !== parentId) return [];
    const { id, path, index, module } = route;
    const shared = { id, path, handle: module.handle };
    return index ? { ...shared, index } : { ...shared, children: routesUnder(route.id) };
  });
}

const routes = routesUnder();

/** What the route at `url`, and the layouts above it, export as `handle`. */
function findHandle({ pathname }: URL): RouteHandle {
  const matches = matchRoutes(routes, pathname.replace(/(\/_(root)?)?\.data$/, "") || "/") ?? [];
  return Object.assign({}, ...matches.map(({ route }) => route.handle as RouteHandle | undefined));
}

export function findBodyLimit(url: URL): number | undefined {
  return findHandle(url).maxBodyBytes;
}
