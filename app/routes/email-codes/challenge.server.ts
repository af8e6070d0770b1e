import { pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { CHALLENGE_COOKIE } from "#server/email-codes/email-codes.ts";

export function readChallenge({ context }: RouteArgs): string {
  return context.get(pageContext).cookies.get(CHALLENGE_COOKIE) ?? "";
}
