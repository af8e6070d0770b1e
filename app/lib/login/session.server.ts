// Reads a page's session, and applies the rules of a private page to it.
import { createContext, redirect } from "react-router";
import { m } from "#messages/platform/en.ts";
import { readSessionCookie } from "#server/auth/cookies.ts";
import { findKeyKind } from "#server/auth/keys.ts";
import { readBearer } from "#server/auth/sessions/read-credential.ts";
import { AppError } from "#server/platform/errors.ts";
import {
  handleContext,
  pageContext,
  type RouteArgs,
  type Session,
  sessionContext,
} from "../context.server.ts";
import { USER_MARK } from "../forms/marks.ts";
import { requireSameUser } from "../forms/same-user.server.ts";
import { returnPath } from "../redirects.ts";
import { errorResponse, isFromProgram, reject } from "../render/errors.server.ts";
import { readRootData } from "../root/data.server.ts";
import { runGuard } from "./guard.server.ts";
import { redirectAndReturn } from "./required-page.server.ts";

// Reading a context that has no value throws, which is slow.
const hasSession = createContext(false);

/** The session that the private layout or `requireUser` has checked, if one has. */
export function findSession({ context }: RouteArgs): Session | undefined {
  return context.get(hasSession) ? context.get(sessionContext) : undefined;
}

function unlessSignedOut(error: unknown): null {
  if (error instanceof AppError && error.reason === "NOT_SIGNED_IN") return null;
  throw error;
}

const sessionsRead = new WeakMap<object, Promise<Session | null>>();

/** The session, even one that may do nothing yet. Only for the pages that lead in: use `getUser`. */
export function readAnySession(args: RouteArgs): Promise<Session | null> {
  const page = args.context.get(pageContext);
  // A bearer token wins over the cookie, as it does for `requireSession`, and an API key has no session.
  const bearer = readBearer(page);
  if (!(bearer ?? readSessionCookie(page)) || findKeyKind(page.container, bearer))
    return Promise.resolve(null);
  const session =
    sessionsRead.get(page) ??
    page.api.auth
      .session()
      .catch(unlessSignedOut)
      .catch((error: unknown) => reject(args, error));
  // An action may change it.
  if (args.request.method === "GET") sessionsRead.set(page, session);
  return session;
}

/** Every rule of a private page. The private layout runs it before each of its routes. */
export async function requireSession(args: RouteArgs): Promise<Session> {
  const page = args.context.get(pageContext);
  if (findKeyKind(page.container, readBearer(page)))
    throw errorResponse(new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.keyNeedsEndpoint()));
  const session = await page.api.auth.session().catch((error: unknown) => reject(args, error));
  const { requiredPage } = session.session;
  if (requiredPage && requiredPage !== args.url.pathname.replace(/\/$/, "")) {
    const isOpen = args.context.get(handleContext)(args.url).isOpenDuringSteps;
    if (!isOpen || session.user.deleteAt) {
      // The guard says why, in the form that a program reads.
      if (isFromProgram(args))
        await runGuard(page, { isRecheck: true }).catch((error: unknown) => reject(args, error));
      throw redirectAndReturn(args, requiredPage);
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

/** Middleware for the pages that lead in: someone who is already in goes on. */
export async function redirectIfSignedIn(args: RouteArgs): Promise<void> {
  // `?again` is for someone who is in, and needs to log in afresh or as someone else.
  if (args.request.method === "POST" || args.url.searchParams.has("again")) return;
  if (await readAnySession(args)) throw redirect(returnPath(args.url.searchParams));
}
