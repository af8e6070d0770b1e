import { createRequestHandler } from "@react-router/cloudflare";
import { RouterContextProvider } from "react-router";
import { type PageContext, pageContext } from "./context.server.ts";

const contexts = new WeakMap<object, PageContext>();

const handleRequest = createRequestHandler({
  build: () => import("virtual:react-router/server-build"),
  mode: import.meta.env.MODE,
  getLoadContext: ({ request }) =>
    new RouterContextProvider(new Map([[pageContext, contexts.get(request)]])),
});

export function renderPage(request: Request, context: PageContext): Promise<Response> {
  contexts.set(request, context);
  // The adapter expects a Pages event. Routes reach bindings through the container instead.
  const event = { request, waitUntil() {}, passThroughOnException() {} };
  return Promise.resolve(handleRequest(event as unknown as Parameters<typeof handleRequest>[0]));
}
