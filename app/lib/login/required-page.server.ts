import { redirect } from "react-router";
import { STEP_PAGES } from "#server/auth/required-steps.ts";
import type { AppError } from "#server/platform/errors.ts";
import { detourContext, type RouteArgs } from "../context.server.ts";
import { withReturn } from "../redirects.ts";

/** The page on which the user can put this error right, and then come back. */
export function findRequiredPage({ reason, data: details }: AppError): string | undefined {
  const pages: Record<string, string> = { NOT_SIGNED_IN: "/auth/login", ...STEP_PAGES };
  return pages[reason] ?? (details.setupPage as string | undefined);
}

/** Redirects to `path`, which sends the user back to this page afterwards. */
export function redirectAndReturn({ url, request, context }: RouteArgs, path: string): Response {
  context.set(detourContext, { path, method: request.method });
  return redirect(withReturn(path, url.pathname + url.search));
}
