// Starts a Change for a logged-in user, which commits only while they are still logged in.
import { and, eq, sql, type SQL } from "drizzle-orm";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { notSignedIn } from "./errors.ts";
import { findKeyKind } from "./keys.ts";
import { identities, sessions } from "./schema.ts";
import type { Caller } from "./sessions/caller.ts";
import { isLiveSession } from "./sessions/live-session.ts";

export function sessionIsLive(container: Container, sessionId: string, userId?: string): SQL {
  const key = findKeyKind(container, sessionId);
  if (key) return key.isLive(sessionId, container);
  const isTheirs = userId === undefined ? undefined : eq(sessions.userId, userId);
  const isLive = isLiveSession(container.runtime, container.now().getTime());
  return sql`exists (select 1 from ${sessions} join ${identities} on ${identities.id} = ${sessions.userId}
    where ${and(eq(sessions.id, sessionId), isTheirs, isLive)})`;
}

/** Lets a request add to the Changes of its caller. A form uses it to commit only once. */
export class ChangeHook {
  onStart?: (change: Change) => void;
}

/** A Change that commits only if the caller's session is still valid, so revocation wins a race. */
export function changeBy(container: Container, actor: Caller): Change {
  const change = new Change(container).require(
    sessionIsLive(container, actor.sessionId, actor.userId),
    notSignedIn,
  );
  container.get(ChangeHook).onStart?.(change);
  return change;
}
