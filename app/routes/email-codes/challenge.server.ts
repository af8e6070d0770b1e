import { pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { CHALLENGE_COOKIE, CODE_MINUTES } from "#server/email-codes/email-codes.ts";

/**
 * @deprecated `emailCode.request` sets the cookie.
 * @public
 */
export function keepChallenge({ context }: RouteArgs, challenge: string): void {
  context.get(pageContext).cookies.set(CHALLENGE_COOKIE, challenge, CODE_MINUTES * 60);
}

export function readChallenge({ context }: RouteArgs): string {
  return context.get(pageContext).cookies.get(CHALLENGE_COOKIE) ?? "";
}
