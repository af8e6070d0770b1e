// Reads and writes the session cookie and the known-device cookie.
import { sha256 } from "../platform/crypto.ts";
import type { Cookies } from "../platform/http/cookies.ts";
import type { RequestContext } from "../platform/trpc.ts";
import type { Account } from "./accounts.ts";
import { addDeviceProof } from "./login/known-devices.ts";
import { type SignedIn, type SignIn, toSignedIn } from "./login/result.ts";
import type { NewSession } from "./session-service.ts";

const SESSION_COOKIE = "cruz_session";
/** Keeps a session while its browser impersonates someone. */
export const OWN_SESSION_COOKIE = "cruz_own_session";
const DEVICE_COOKIE = "cruz_device";
const DEVICE_COOKIE_SECONDS = 365 * 24 * 3600;

export function readSessionCookie(ctx: RequestContext): string | undefined {
  return ctx.cookies.get(SESSION_COOKIE);
}

/** The tokens that a new login in this browser would overwrite. */
export function listSessionCookies(cookies?: Cookies): string[] {
  return [SESSION_COOKIE, OWN_SESSION_COOKIE].flatMap((name) => cookies?.get(name) || []);
}

export function clearSessionCookie(ctx: RequestContext): void {
  ctx.cookies.clear(SESSION_COOKIE);
  forgetOwnSession(ctx);
}

export function forgetOwnSession({ cookies }: RequestContext): void {
  if (cookies.get(OWN_SESSION_COOKIE)) cookies.clear(OWN_SESSION_COOKIE);
}

type Term = Pick<NewSession, "expiresAt" | "isBrief">;

/** Null, for a cookie that ends with the browser. */
function maxAgeOf(ctx: RequestContext, { expiresAt, isBrief }: Term): number | null {
  return isBrief ? null : (expiresAt.getTime() - ctx.container.now().getTime()) / 1000;
}

/** Sets this browser's session aside, for as long as its cookie would have lasted. */
export function keepOwnSession(ctx: RequestContext, session: Term): void {
  ctx.cookies.set(OWN_SESSION_COOKIE, readSessionCookie(ctx) ?? "", maxAgeOf(ctx, session));
}

/** For a session's new token, which a page's next call in the same request must use. */
export function replaceSessionCookie(ctx: RequestContext, session: Term & { token: string }): void {
  ctx.cookies.replace(SESSION_COOKIE, session.token, maxAgeOf(ctx, session));
}

/** Extends the cookie, if the one that came with this request is that session's. */
export function extendSessionCookie(
  ctx: RequestContext,
  session: Term & { tokenHash: string },
): void {
  const token = readSessionCookie(ctx);
  if (token && sha256(token) === session.tokenHash)
    ctx.cookies.set(SESSION_COOKIE, token, maxAgeOf(ctx, session));
}

export function readDeviceCookie(ctx: Pick<RequestContext, "cookies">): string | undefined {
  return ctx.cookies.get(DEVICE_COOKIE);
}

export function rememberDevice(
  ctx: RequestContext,
  account: Pick<Account, "email" | "securityStamp">,
): void {
  const proofs = addDeviceProof(ctx.container, readDeviceCookie(ctx), account);
  ctx.cookies.set(DEVICE_COOKIE, proofs, DEVICE_COOKIE_SECONDS);
}

/** The end of every login procedure: sets the cookies and returns the public result. */
export function answerSignIn(ctx: RequestContext, { account, session }: SignIn): SignedIn {
  ctx.cookies.set(SESSION_COOKIE, session.token, maxAgeOf(ctx, session));
  rememberDevice(ctx, account);
  forgetOwnSession(ctx);
  return toSignedIn({ account, session });
}
