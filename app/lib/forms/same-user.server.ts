import { data } from "react-router";
import { wrongUser } from "#server/auth/errors.ts";
import type { Session } from "../context.server.ts";

/**
 * A form acts only for the user for whom its page was rendered. One with no mark acts for anyone.
 * A middleware passes `root` for the error page.
 */
export function requireSameUser(mark: unknown, { user }: Session, root?: object): void {
  if (!mark || mark === user.id) return;
  const { message, reason } = wrongUser(user.email);
  throw data({ message, reason, root }, 409);
}
