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

/** The procedures, with a context that differs from the request's. */
export function apiWith(page: PageContext, changes: Partial<RequestContext>): Api {
  return page.router?.createCaller({ ...page, ...changes }) as Api;
}

export const pageContext = createContext<PageContext>();

/** Set for every route under the private layout. */
export const sessionContext = createContext<Session>();

/** The text of the form that this request sent, once it has been read. */
export const sentFormContext = createContext<URLSearchParams | null>(null);

/** Set when a guard sends the user to another page first. `method` is that of the request that it stopped. */
export const detourContext = createContext<{ path: string; method: string } | null>(null);

/** What a route can say of itself, with `export const handle`. */
export interface RouteHandle {
  /** Whether "Log out" on this page leads back to it after the next login, as any account. */
  outlivesLogout?: boolean;
  maxBodyBytes?: number;
  /** A user who has a required step to do may still open it. */
  isOpenDuringSteps?: boolean;
  /** A member may open it without having logged in as their organisation requires. */
  skipsOrgLogin?: boolean;
}

/** Middleware is not given the matched routes, so this finds their `handle`. */
export const handleContext = createContext<(url: URL) => RouteHandle>();

/** A `Session`, for a page that must still compile if organisations are removed. */
export interface WithOrganizations {
  user: object;
  organizations?: { id: string; slug: string; name: string }[];
}
