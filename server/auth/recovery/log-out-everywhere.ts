import { and, eq, ne } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Container } from "../../platform/container.ts";
import { randomToken } from "../../platform/crypto.ts";
import { Accounts, stampOf } from "../accounts.ts";
import { credentials, everyRow, kindOf } from "../credentials.ts";
import { noteNoLinks } from "../links/revoked.ts";
import { emailTokens, sessions } from "../schema.ts";
import { SessionService } from "../session-service.ts";
import { type OtherAct, rulesFor } from "./rules.ts";
// Ends a user's sessions, emailed links and unfinished logins. Every recovery includes this.

/** Stops the logins that are under way. Returns the new security stamp. */
export function replaceStamp(container: Container, change: Change, userId: string): string {
  const securityStamp = randomToken(8);
  for (const it of container.runtime.all(credentials))
    if (it.restamp) change.add(it.restamp(userId, stampOf(userId), securityStamp, container));
  container.get(Accounts).update(change, userId, { securityStamp });
  return securityStamp;
}

function endLinks(container: Container, change: Change, userId: string): string {
  const securityStamp = replaceStamp(container, change, userId);
  change.add(container.db.delete(emailTokens).where(eq(emailTokens.userId, userId)));
  noteNoLinks(container, change, userId);
  return securityStamp;
}

function endSessions(container: Container, change: Change, userId: string, keptId = ""): void {
  container
    .get(SessionService)
    .end(change, and(eq(sessions.userId, userId), ne(sessions.id, keptId)));
}

/** It leaves the one session named, the undo links, and all that is in `credentials`. Returns the new security stamp. */
export function logOutEverywhere(
  container: Container,
  change: Change,
  userId: string,
  keepSessionId?: string,
): string {
  const securityStamp = endLinks(container, change, userId);
  endSessions(container, change, userId, keepSessionId);
  return securityStamp;
}

/** Adds to `change` all that rules.ts lists for an act that is no recovery. */
export function endAccess(
  container: Container,
  change: Change,
  act: OtherAct,
  userId: string,
  keepSessionId?: string,
): void {
  const rules = rulesFor(act);
  for (const type of container.runtime.all(credentials)) {
    if (rules[kindOf(type)] === "all") change.add(...type.remove(userId, everyRow, container));
    if (rules.secondFactorProofs && type.forgetSecondFactor)
      change.add(type.forgetSecondFactor(userId, container));
  }
  if (rules.links !== "none") endLinks(container, change, userId);
  if (rules.sessions !== "none") endSessions(container, change, userId, keepSessionId);
}
