import { createContext, type LoaderFunctionArgs } from "react-router";
import type { RequestContext } from "#server/platform/trpc.ts";
import type { AppRouter } from "#server/router.ts";

/** The procedures, called in process: the server never calls itself over HTTP. */
export type Api = ReturnType<AppRouter["createCaller"]>;
export type Session = Awaited<ReturnType<Api["auth"]["session"]>>;
export type RouteArgs = Pick<LoaderFunctionArgs, "request" | "url" | "context">;

export interface PageContext extends RequestContext {
  api: Api;
}

export const pageContext = createContext<PageContext>();

/** Set for every route under the private layout. */
export const sessionContext = createContext<Session>();
