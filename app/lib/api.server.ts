import { data, redirect } from "react-router";
import { readSessionCookie } from "#server/auth/cookies.ts";
import { AppError } from "#server/platform/errors.ts";
import { errorShape } from "#server/platform/trpc.ts";
import { type Api, pageContext, type RouteArgs, type Session } from "./context.server.ts";
import type { FormFailure } from "./form-failure.ts";
import { returnPath, withReturn } from "./redirects.ts";

/** Refusals that the user can put right on another page, and then come back. */
const DETOURS: Record<string, string> = {
  NOT_SIGNED_IN: "/auth/login",
  EMAIL_NOT_VERIFIED: "/auth/verify-email",
};

export function detour({ url }: RouteArgs, path: string): Response {
  return redirect(withReturn(path, url.pathname + url.search));
}

/** Returns a procedure's refusal, and throws anything else or the redirect that answers it. */
function asRefusal(args: RouteArgs, error: unknown): AppError {
  if (!(error instanceof AppError)) throw error;
  const path = DETOURS[error.reason];
  if (path) throw detour(args, path);
  return error;
}

/** Calls procedures for a loader. A refusal becomes the error page, with the right status. */
export async function load<T>(args: RouteArgs, call: (api: Api) => Promise<T>): Promise<T> {
  try {
    return await call(args.context.get(pageContext).api);
  } catch (error) {
    const { message, data: details } = errorShape(asRefusal(args, error));
    throw data({ ...details, message }, details.httpStatus);
  }
}

/** Calls procedures for an action. A refusal goes back to the form, with what was typed. */
export async function submit<T>(
  args: RouteArgs,
  call: (api: Api, field: (name: string) => string) => Promise<T>,
) {
  const form = await args.request.formData().catch(() => {
    throw data({ message: "That request was not a form." }, 400);
  });
  const fields = new Map(
    [...form].flatMap(([name, value]) => (typeof value === "string" ? [[name, value]] : [])),
  );
  try {
    return await call(args.context.get(pageContext).api, (name) => fields.get(name) ?? "");
  } catch (error) {
    const { message, data: details } = errorShape(asRefusal(args, error));
    const failure: FormFailure = {
      message:
        "requestId" in details ? `${message} Reference: ${String(details.requestId)}` : message,
      fieldErrors: details.fieldErrors ?? {},
      values: Object.fromEntries([...fields].filter(([name]) => !/password/i.test(name))),
    };
    return data({ failure }, details.httpStatus);
  }
}

/** The session on a public page, or null. */
export function getSession(args: RouteArgs): Promise<Session | null> {
  if (!readSessionCookie(args.context.get(pageContext))) return Promise.resolve(null);
  return load(args, (api) => api.auth.session().catch(unlessSignedOut));
}

export function unlessSignedOut(error: unknown): null {
  if (error instanceof AppError && error.reason === "NOT_SIGNED_IN") return null;
  throw error;
}

/** Middleware for the pages that lead in: someone who is already in goes on. */
export async function redirectIfSignedIn(args: RouteArgs): Promise<void> {
  if (args.request.method === "POST") return;
  if (await getSession(args)) throw redirect(returnPath(args.url.searchParams));
}
