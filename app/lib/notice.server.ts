import { redirect } from "react-router";
import { pageContext, type RouteArgs } from "./context.server.ts";

const NOTICE_COOKIE = "cruz_notice";

/** Ends an action: redirects, by default to the same page, and shows `notice` there once. */
export function confirm({ context, url }: RouteArgs, notice: string, to?: string): Response {
  context.get(pageContext).cookies.set(NOTICE_COOKIE, notice, 60);
  return redirect(to ?? url.pathname + url.search);
}

export function takeNotice({ context }: RouteArgs): string | undefined {
  const { cookies } = context.get(pageContext);
  const notice = cookies.get(NOTICE_COOKIE);
  if (notice) cookies.clear(NOTICE_COOKIE);
  return notice;
}
