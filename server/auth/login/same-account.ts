// While a user confirms that it is them, a login by any method must be to the account that they have.
import { sha256 } from "../../platform/crypto.ts";
import type { Cookies } from "../../platform/http/cookies.ts";
import { listSessionCookies } from "../cookies.ts";
import { wrongAccount } from "../errors.ts";

// A cookie, because some methods go by way of an inbox or another site.
const COOKIE = "cruz_confirming";
const COOKIE_SECONDS = 30 * 60;

/** So that the cookie stops counting when this browser's session changes. */
const markOf = (cookies: Cookies) => sha256(`confirming ${listSessionCookies(cookies)[0]}`);

/** Begins a confirmation by this user or, with no user, ends one. */
export function setConfirmingUser(cookies: Cookies, userId?: string): void {
  if (userId) cookies.set(COOKIE, markOf(cookies) + sha256(userId), COOKIE_SECONDS);
  else if (cookies.get(COOKIE)) cookies.clear(COOKIE);
}

export function requireConfirmingUser(cookies: Cookies | undefined, userId: string): void {
  const value = cookies?.get(COOKIE);
  if (!cookies || !value) return;
  const mark = markOf(cookies);
  if (value.startsWith(mark) && value !== mark + sha256(userId)) throw wrongAccount();
}
