import { createRequestHandler } from "@react-router/cloudflare";
import { matchRoutes, type RouteObject, RouterContextProvider } from "react-router";
import * as build from "virtual:react-router/server-build";
import {
  handleContext,
  type PageContext,
  pageContext,
  type RouteHandle,
} from "../context.server.ts";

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

export function renderPage(request: Request, context: PageContext): Promise<Response> {
  contexts.set(request, context);
  // The adapter expects a Pages event. Routes reach bindings through the container instead.
  const event = { request, waitUntil() {}, passThroughOnException() {} };
  return Promise.resolve(handleRequest(event as unknown as Parameters<typeof handleRequest>[0]));
}

function routesUnder(parentId?: string): RouteObject[] {
  return Object.values(build.routes).flatMap((route): RouteObject | [] => {
    if (!route || (route.parentId || undefined) !== parentId) return [];
    const { path, index, module } = route;
    const shared = { path, handle: module.handle };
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
