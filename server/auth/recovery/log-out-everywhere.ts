import { and, eq, ne } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Container } from "../../platform/container.ts";
import { randomToken } from "../../platform/crypto.ts";
import { Accounts, stampOf } from "../accounts.ts";
import { credentials } from "../credentials.ts";
import { noteNoLinks } from "../links/revoked.ts";
import { emailTokens, sessions } from "../schema.ts";
import { SessionService } from "../session-service.ts";
// Ends a user's sessions, emailed links and unfinished logins. Every recovery includes this.

/** Stops the logins that are under way. Returns the new security stamp. */
export function replaceStamp(container: Container, change: Change, userId: string): string {
  const securityStamp = randomToken(8);
  for (const it of container.runtime.all(credentials))
    if (it.restamp) change.add(it.restamp(userId, stampOf(userId), securityStamp, container));
  container.get(Accounts).update(change, userId, { securityStamp });
  return securityStamp;
}

/** It leaves the one session named, the undo links, and all that is in `credentials`. Returns the new security stamp. */
export function logOutEverywhere(
  container: Container,
  change: Change,
  userId: string,
  keepSessionId = "",
): string {
  const securityStamp = replaceStamp(container, change, userId);
  change.add(container.db.delete(emailTokens).where(eq(emailTokens.userId, userId)));
  noteNoLinks(container, change, userId);
  container
    .get(SessionService)
    .end(change, and(eq(sessions.userId, userId), ne(sessions.id, keepSessionId)));
  return securityStamp;
}
