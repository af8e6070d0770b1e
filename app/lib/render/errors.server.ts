// Turns a procedure's error into the answer to a request: a redirect, the error page or JSON.
import { data } from "react-router";
import { ZodError } from "zod";
import { m as components } from "#messages/components/en.ts";
import { m } from "#messages/platform/en.ts";
import { AppError, fromZod, invalidInput, toAppError } from "#server/platform/errors.ts";
import { describeError } from "#server/platform/log.ts";
import { errorShape } from "#server/platform/trpc.ts";
import { type PageContext, pageContext, type RouteArgs } from "../context.server.ts";
import { askForSecondFactor } from "../login/flow.server.ts";
import { findRequiredPage, redirectAndReturn } from "../login/required-page.server.ts";
import { readRootData } from "../root/data.server.ts";

/** A program needs a status. It could not follow a redirect to the login page. */
export function isFromProgram({ url, request: { headers } }: RouteArgs): boolean {
  return (
    url.pathname.startsWith("/api/") ||
    /^Bearer /i.test(headers.get("Authorization") ?? "") ||
    !!headers.get("Accept")?.startsWith("application/json")
  );
}

/** Whether a browser is going to this URL, by a page load or through the router. */
export function isNavigation({ url, headers }: Pick<Request, "url" | "headers">): boolean {
  return new URL(url).pathname.endsWith(".data") || !!headers.get("Accept")?.includes("text/html");
}

/** Returns a procedure's error, and throws anything else or the redirect that answers it. */
export function redirectOrAppError(args: RouteArgs, error: unknown): AppError {
  if (!(error instanceof AppError)) throw error;
  if (typeof error.data.challenge === "string") throw askForSecondFactor(args, error.data);
  const path = findRequiredPage(error);
  if (!path) return error;
  if (isFromProgram(args)) throw errorResponse(error);
  if (error.closedProcedure && path === args.url.pathname.replace(/\/$/, ""))
    return closedDuringStep(args, error.closedProcedure, path);
  throw redirectAndReturn(args, path);
}

/** A step's own page has called a procedure that the step closes. A redirect would only come back here. */
function closedDuringStep({ context }: RouteArgs, procedure: string, page: string): AppError {
  const { container } = context.get(pageContext);
  const message = m.closedDuringStep({ procedure, page });
  const error = new AppError("INTERNAL", "INTERNAL_SERVER_ERROR", message);
  container.logError("page.failed", error);
  return error;
}

export function stackOf(error: unknown): { stack?: string } {
  const origin = import.meta.env.DEV && error instanceof AppError && error.origin;
  if (!origin) return {};
  const { error: message, stack = "" } = describeError(origin);
  return { stack: `${message}\n${stack}` };
}

/** Ends a loader as `load` does: with the page that can put `error` right, or the error page. */
export function reject(args: RouteArgs, error: unknown): never {
  const { message, data: details } = errorShape(redirectOrAppError(args, error));
  throw errorPage(args, details.httpStatus, { ...details, message, ...stackOf(error) });
}

/** Throw it to show the error page. No loader runs after a middleware has thrown, so this brings the root's data. */
export function errorPage(args: RouteArgs, status: number, details: object | null = null) {
  return data(isFromProgram(args) ? details : { ...details, root: readRootData(args) }, status);
}

/** The root's middleware: a form that was over the body limit gets the error page, and no route runs. */
export function rejectLargeForm(args: RouteArgs): void {
  if (args.context.get(pageContext).isBodyTooLarge)
    throw errorPage(args, 413, { message: components.tooMuchToSend() });
}

/** The same JSON as the API's errors. */
export function errorResponse(error: AppError): Response {
  const shape = errorShape(error);
  const { httpStatus: status } = shape.data;
  const headers = status === 401 ? { "WWW-Authenticate": "Bearer" } : undefined;
  return Response.json({ error: shape }, { status, headers });
}

/** What an endpoint threw, as the API would report it. */
export function toEndpointError(error: unknown, { container }: PageContext): AppError {
  if (error instanceof ZodError) return fromZod(error);
  if (error instanceof SyntaxError) return invalidInput({ input: [m.invalidJson()] });
  const known = toAppError(error);
  if (known !== error && errorShape(known).data.httpStatus >= 500) {
    container.logError("endpoint.failed", error);
    known.data.requestId = container.requestId;
  }
  return known;
}
