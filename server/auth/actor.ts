// The `Caller` type, and `changeBy`, which starts a Change for a logged-in user.
import { and, eq, type SQL, sql } from "drizzle-orm";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { notSignedIn } from "./errors.ts";
import { findKeyKind } from "./keys.ts";
import { identities, sessions } from "./schema.ts";
import { isLiveSession } from "./sessions/lookup.ts";

/** Who is calling. A protected procedure's `ctx` is one. */
export interface Caller {
  userId: string;
  sessionId: string;
  /** Set when the server can replace the caller's token by itself: in a browser's cookie. */
  takeNewToken?: (session: { token: string; expiresAt: Date; isBrief?: boolean | null }) => void;
}

export function sessionIsLive(container: Container, sessionId: string, userId?: string): SQL {
  const key = findKeyKind(container, sessionId);
  if (key) return key.isLive(sessionId, container);
  const isTheirs = userId === undefined ? undefined : eq(sessions.userId, userId);
  const isLive = isLiveSession(container.runtime, container.now().getTime());
  return sql`exists (select 1 from ${sessions} join ${identities} on ${identities.id} = ${sessions.userId}
    where ${and(eq(sessions.id, sessionId), isTheirs, isLive)})`;
}

/** A Change that commits only if the caller's session is still valid, so revocation wins a race. */
export function changeBy(container: Container, actor: Caller): Change {
  return new Change(container).require(
    sessionIsLive(container, actor.sessionId, actor.userId),
    notSignedIn,
  );
}
