import { redirect } from "react-router";
import { m } from "#messages/sign-in/en.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";
import { redirectWithFlash } from "../notice.server.ts";
import { HOME, returnPath, withArrival, withReturn } from "../redirects.ts";

const RETURN_COOKIE = "cruz_return";
const CHALLENGE_COOKIE = "cruz_challenge";
const COOKIE_SECONDS = 10 * 60;

/** Saves `?redirect=` in a cookie, for a login flow that cannot carry it in the URL. */
export function rememberReturn({ context, url }: RouteArgs): void {
  context.get(pageContext).cookies.set(RETURN_COOKIE, returnPath(url.searchParams), COOKIE_SECONDS);
}

/** This page's `?redirect=`, for an emailed link or a provider to carry. */
export function wantedPath({ url }: RouteArgs): string | undefined {
  return url.searchParams.has("redirect") ? returnPath(url.searchParams) : undefined;
}

/** This page's `?invite=`. What the form has, if anything, comes first. */
export function readInviteCode(
  { url }: RouteArgs,
  field?: (name: string) => string,
): string | undefined {
  return field?.("inviteCode") || url.searchParams.get("invite") || undefined;
}

/** Where to go after a login flow: as `wanted`, this page's URL or the cookie says. */
export function takeReturn(args: RouteArgs, wanted = wantedPath(args)): string {
  const { cookies } = args.context.get(pageContext);
  const kept = cookies.get(RETURN_COOKIE);
  if (kept) cookies.clear(RETURN_COOKIE);
  return returnPath(new URLSearchParams({ redirect: wanted ?? kept ?? "" }));
}

/** `path`, by way of a page that warns the user if their browser blocks cookies. */
export function afterCookieCheck({ context, request }: RouteArgs, path: string): string {
  const isBrowser = request.headers.has("Sec-Fetch-Site");
  return isBrowser && context.get(pageContext).cookies.areUntried
    ? withReturn("/auth/cookies", path)
    : path;
}

/** What `RememberMe` sent. */
export function readRememberMe(field: (name: string) => string): { rememberMe: boolean } {
  return { rememberMe: field("rememberMe") !== "false" };
}

/** Finishes a login that left the site and came back. */
export function welcomeBack(
  args: RouteArgs,
  { wasReclaimed, redirect: wanted }: { wasReclaimed: boolean; redirect?: string },
): Response {
  const path = afterCookieCheck(args, takeReturn(args, wanted));
  if (!wasReclaimed) return redirect(path);
  const notice = m.addressNowVerified();
  return redirectWithFlash(args, notice, path);
}

/** `data` is that of the error which asked for it. */
export function askForSecondFactor(args: RouteArgs, data: Record<string, unknown>): Response {
  const { challenge = "", redirect: wanted, email } = data as Record<string, string | undefined>;
  args.context.get(pageContext).cookies.set(CHALLENGE_COOKIE, challenge, COOKIE_SECONDS);
  const isLoginPage = /^\/auth\/login\/?$/i.test(args.url.pathname);
  const path = isLoginPage ? returnPath(args.url.searchParams) : takeReturn(args, wanted);
  const arrival = { redirect: path === HOME ? null : path, email };
  return redirect(
    afterCookieCheck(args, withArrival("/auth/two-factor", args.url.search, arrival)),
  );
}

export function forgetChallenge({ context }: RouteArgs): void {
  context.get(pageContext).cookies.clear(CHALLENGE_COOKIE);
}

export function readChallenge({ context }: RouteArgs): string {
  return context.get(pageContext).cookies.get(CHALLENGE_COOKIE) ?? "";
}

/** What a form gave for the fields of server/sign-up.ts. */
export function readSignUpFields(
  { context }: RouteArgs,
  field: (name: string) => string,
): Record<string, unknown> {
  const fields = describeSignUpFields(context.get(pageContext).container);
  return Object.fromEntries(
    fields.map(({ name, type }) => [name, type === "checkbox" ? !!field(name) : field(name)]),
  );
}

/** The login page, with this page's arrival and a note that says why they are there. */
export function backToLogin({ url }: RouteArgs, note: "expired" | "logged-out"): Response {
  const arrival = withArrival("", url.search, note === "logged-out" ? { again: null } : {});
  return redirect(`/auth/login?${note}${arrival.replace("?", "&")}`);
}
