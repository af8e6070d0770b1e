import { createContext, data, redirect } from "react-router";
import { m } from "#messages/platform/en.ts";
import { readSessionCookie } from "#server/auth/cookies.ts";
import { findKeyKind } from "#server/auth/keys.ts";
import { STEP_PAGES } from "#server/auth/required-steps.ts";
import { readBearer } from "#server/auth/sessions/read-credential.ts";
import { AppError, invalidInput } from "#server/platform/errors.ts";
import { describeError } from "#server/platform/log.ts";
import { errorShape } from "#server/platform/trpc.ts";
import {
  type Api,
  handleContext,
  pageContext,
  type RouteArgs,
  type Session,
  sessionContext,
} from "./context.server.ts";
import { errorResponse, recordImpersonator, runGuard } from "./endpoint.server.ts";
import { type FormFailure, keepableValues } from "./form-failure.ts";
import { type Fields, openForm } from "./forms/fields.server.ts";
import { USER_MARK } from "./forms/marks.ts";
import { requireSameUser } from "./forms/same-user.server.ts";
import { blameField, checkProof, listProofs } from "./forms/sudo-mode.server.ts";
import { askForSecondFactor } from "./login/flow.server.ts";
import { readForm, type TakeFile } from "./read-form.server.ts";
import { returnPath, withReturn } from "./redirects.ts";
import { readRootData } from "./root/data.server.ts";

/** The page on which the user can put this error right, and then come back. */
export function findDetour({ reason, data: details }: AppError): string | undefined {
  const pages: Record<string, string> = { NOT_SIGNED_IN: "/auth/login", ...STEP_PAGES };
  return pages[reason] ?? (details.setupPage as string | undefined);
}

/** @public */
export function detour({ url }: RouteArgs, path: string): Response {
  return redirect(withReturn(path, url.pathname + url.search));
}

/** A program needs a status. It could not follow a redirect to the login page. */
function isFromProgram({ url, request: { headers } }: RouteArgs): boolean {
  return (
    url.pathname.startsWith("/api/") ||
    /^Bearer /i.test(headers.get("Authorization") ?? "") ||
    !!headers.get("Accept")?.startsWith("application/json")
  );
}

/** Returns a procedure's error, and throws anything else or the redirect that answers it. */
function asRefusal(args: RouteArgs, error: unknown): AppError {
  if (!(error instanceof AppError)) throw error;
  if (typeof error.data.challenge === "string")
    throw askForSecondFactor(args, error.data.challenge, error.data.redirect as string | undefined);
  const path = findDetour(error);
  if (path) throw isFromProgram(args) ? errorResponse(error) : detour(args, path);
  return error;
}

function stackOf(error: unknown): { stack?: string } {
  const origin = import.meta.env.DEV && error instanceof AppError && error.origin;
  if (!origin) return {};
  const { error: message, stack = "" } = describeError(origin);
  return { stack: `${message}\n${stack}` };
}

/** Calls procedures for a loader. An error becomes the error page, with the right status. */
export async function load<T>(args: RouteArgs, call: (api: Api) => Promise<T>): Promise<T> {
  try {
    return await call(args.context.get(pageContext).api);
  } catch (error) {
    return reject(args, error);
  }
}

/** Ends a loader as `load` does: with the page that can put `error` right, or the error page. */
export function reject(args: RouteArgs, error: unknown): never {
  const { message, data: details } = errorShape(asRefusal(args, error));
  throw errorPage(args, details.httpStatus, { ...details, message, ...stackOf(error) });
}

/** Throw it to show the error page. No loader runs after a middleware has thrown, so this brings the root's data. */
export function errorPage(args: RouteArgs, status: number, details: object | null = null) {
  return data(isFromProgram(args) ? details : { ...details, root: readRootData(args) }, status);
}

// Reading a context that has no value throws, which is slow.
const hasSession = createContext(false);

/** The session that the private layout or `requireUser` has checked, if one has. */
export function findSession({ context }: RouteArgs): Session | undefined {
  return context.get(hasSession) ? context.get(sessionContext) : undefined;
}

/** Names a file that the form lost on its way through `ConfirmIdentity`, which can resend only text. */
const LOST_FILE = "_lostFile";

/** Confirms the user's identity with the password in the field `name`. */
export async function reauthenticate(api: Api, field: Fields, name: string): Promise<void> {
  await api.auth.reauthenticate({ password: field(name) }).catch(blameField(name));
}

/** Calls procedures for an action. An error goes back to the form, with what was typed. */
export function submit<T>(
  args: RouteArgs,
  call: (api: Api, field: Fields, file: (name: string) => File | undefined) => Promise<T>,
) {
  const files = new Map<string, File>();
  return submitWith(
    args,
    async ({ field, name, type, chunks }) => {
      files.set(field, new File([Buffer.concat(await Array.fromAsync(chunks))], name, { type }));
    },
    (api, field) => call(api, field, (name) => files.get(name)),
  );
}

/** Like `submit`, and each file goes to `takeFile` as it arrives. */
export async function submitWith<T>(
  args: RouteArgs,
  takeFile: TakeFile,
  call: (api: Api, field: Fields) => Promise<T>,
) {
  const fields = new URLSearchParams();
  let fileField = "";
  const page = args.context.get(pageContext);
  const { api } = page;
  try {
    await readForm(args.request, fields, (file) => {
      fileField = file.field;
      return takeFile(file);
    });
    const mark = fields.get(USER_MARK);
    if (mark) requireSameUser(mark, findSession(args) ?? (await api.auth.session()));
    await checkProof(api, new Map(fields));
    const lostFile = fields.get(LOST_FILE);
    fields.delete(LOST_FILE);
    if (lostFile) throw invalidInput({ [lostFile]: [m.chooseFileAgain()] });
    return await call(...openForm(page, args.url, fields));
  } catch (error) {
    const { message, data: details } = errorShape(asRefusal(args, error));
    const { fieldErrors = {}, requestId } = details;
    const failure: FormFailure = {
      message: requestId ? m.withReference({ message, requestId }) : message,
      fieldErrors,
      ...stackOf(error),
      values: keepableValues(fields),
      needsReauth:
        details.reason === "REAUTH_REQUIRED" ||
        Object.keys(fieldErrors).some((name) => name.startsWith("reauth")),
    };
    if (failure.needsReauth) {
      if (fileField) failure.values[LOST_FILE] = fileField;
      // A form that had no password field was asking for the second factor, and must again.
      const hadNoPassword = details.reason !== "REAUTH_REQUIRED" && !fields.has("reauthPassword");
      const needsSecondFactor = "needsSecondFactor" in details || hadNoPassword;
      failure.proofs = await listProofs(api, needsSecondFactor).catch(() => undefined);
    }
    return data({ failure }, details.httpStatus);
  }
}

/** @public */
export { endpoint } from "./endpoint.server.ts";
export { readJson } from "./read-form.server.ts";
export { type Fields, unknownIntent } from "./forms/fields.server.ts";

const sessionsRead = new WeakMap<object, Promise<Session | null>>();

/** The session, even one that may do nothing yet. Only for the pages that lead in: use `getUser`. */
export function readAnySession(args: RouteArgs): Promise<Session | null> {
  const page = args.context.get(pageContext);
  if (!readSessionCookie(page)) return Promise.resolve(null);
  const session =
    sessionsRead.get(page) ?? load(args, (api) => api.auth.session().catch(unlessSignedOut));
  // An action may change it.
  if (args.request.method === "GET") sessionsRead.set(page, session);
  return session;
}

/** @deprecated Use `getUser`. This ignores required verification, required steps and a pending deletion. */
export const getSession = readAnySession;

/** The user, or null for a visitor and for someone whom a private page would not let in yet. */
export async function getUser(args: RouteArgs): Promise<Session["user"] | null> {
  const found = findSession(args) ?? (await readAnySession(args));
  return found && !found.session.requiredPage ? found.user : null;
}

/** Every rule of a private page. The private layout runs it before each of its routes. */
export async function requireSession(args: RouteArgs): Promise<Session> {
  const page = args.context.get(pageContext);
  if (findKeyKind(page.container, readBearer(page)))
    throw errorResponse(new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.keyNeedsEndpoint()));
  const session = await load(args, (api) => api.auth.session());
  const { requiredPage } = session.session;
  if (requiredPage && requiredPage !== args.url.pathname.replace(/\/$/, "")) {
    const isOpen = args.context.get(handleContext)(args.url).isOpenDuringSteps;
    if (!isOpen || session.user.deleteAt) {
      // The guard says why, in the form that a program reads.
      if (isFromProgram(args)) await load(args, () => runGuard(page, { isRecheck: true }));
      throw detour(args, requiredPage);
    }
  }
  args.context.set(sessionContext, session);
  args.context.set(hasSession, true);
  // `submit` checks this too. Here it covers an action that reads its form by itself.
  const { headers, body, bodyUsed } = args.request;
  const isForm = headers.get("Content-Type")?.startsWith("application/x-www-form-urlencoded");
  if (body && !bodyUsed && isForm) {
    const mark = new URLSearchParams(await args.request.clone().text()).get(USER_MARK);
    requireSameUser(mark, session, readRootData(args));
  }
  return session;
}

/**
 * The user, on any route. Anyone else is redirected to log in, or to the step that they must do first.
 * @public
 */
export async function requireUser(args: RouteArgs): Promise<Session["user"]> {
  const checked = findSession(args);
  if (checked) return checked.user;
  const { user, session } = await requireSession(args);
  await recordImpersonator(args, { userId: user.id, impersonatorId: session.impersonatorId });
  return user;
}

function unlessSignedOut(error: unknown): null {
  if (error instanceof AppError && error.reason === "NOT_SIGNED_IN") return null;
  throw error;
}

/** Middleware for the pages that lead in: someone who is already in goes on. */
export async function redirectIfSignedIn(args: RouteArgs): Promise<void> {
  // `?again` is for someone who is in, and needs to log in afresh or to reset their password.
  if (args.request.method === "POST" || args.url.searchParams.has("again")) return;
  if (await readAnySession(args)) throw redirect(returnPath(args.url.searchParams));
}
