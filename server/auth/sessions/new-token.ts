// Gives a session a new token as it first passes 2FA, so that no copy of the old one passes too.
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import type { SignedIn } from "../login/result.ts";
import { SessionService } from "../session-service.ts";
import type { Caller } from "./caller.ts";

/** Part of a procedure's result. A cookie's token is never in it, or a page's script could read it. */
export type NewToken = Partial<Pick<SignedIn, "session">>;

/** Like `SessionService.replaceToken`, and it ends a bearer token too. The commit fills in the result. */
export function replaceAnyToken(container: Container, change: Change, caller: Caller): NewToken {
  const result: NewToken = {};
  const putInResult: Caller["takeNewToken"] = ({ token, expiresAt }) => {
    result.session = { token, expiresAt: expiresAt.toISOString() };
  };
  container
    .get(SessionService)
    .replaceToken(change, { ...caller, takeNewToken: caller.takeNewToken ?? putInResult });
  return result;
}
