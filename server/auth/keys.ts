// The extension point through which the guards accept API keys.
import { isNotNull, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import type { Meta, RequestContext } from "../platform/trpc.ts";
import { memberSince } from "./required-steps.ts";
import type { LiveSession } from "./sessions/lookup.ts";
import { noteCredential } from "./tenancy.ts";

/** A kind of API key: a bearer token that replaces a session on procedures that name a scope. */
export interface KeyKind {
  /** Starts each key, and the `sessionId` of a call that is made with one. */
  prefix: string;
  /** Throws unless the API key is valid and may make this call. */
  admit(
    key: string,
    call: { ctx?: RequestContext; type?: string; meta?: Meta; getRawInput(): Promise<unknown> },
    container: Container,
  ): Promise<LiveSession>;
  isLive(sessionId: string, container: Container): SQL;
}

export const keyKinds = new ExtensionPoint<KeyKind>({
  onlyOne: "keyKinds",
  keyOf: (kind) => kind.prefix,
});

export function findKeyKind({ runtime }: Container, keyOrId = ""): KeyKind | undefined {
  return runtime.all(keyKinds).find((kind) => keyOrId.startsWith(kind.prefix));
}

/** For a check that only asks whether an API key is valid. A procedure checks its scope later. */
export const ANY_SCOPE = "*";

/**
 * Whether a key that is limited to `orgId` must be rejected. That includes any procedure which is not about one organisation.
 * @public
 */
export async function leavesOrg(
  call: Parameters<KeyKind["admit"]>[1],
  orgId: string | null,
): Promise<boolean> {
  if (!orgId) return false;
  const input = call.meta?.isWithinOrg && (await call.getRawInput());
  return (input as { orgId?: unknown } | undefined)?.orgId !== orgId;
}

/** The fields of a `LiveSession` that mean nothing for a key. It is never in sudo mode. */
export function blankSession(now: Date) {
  const nothing = { secondFactorAt: null, isBrief: null, actorId: null };
  return { ...nothing, authenticatedAt: new Date(0), lastSeenAt: now, expiresAt: now };
}

/** When a user joined the organisation that a key is limited to. Store it with the key, which then ends with the membership. */
export function joinedAt(
  runtime: Runtime,
  userId: string | SQLWrapper,
  orgId: string | SQLWrapper,
): SQL {
  return runtime.all(memberSince)[0]?.(userId, orgId, runtime.app.config) ?? sql`null`;
}

/**
 * Limits a new key to an organisation that its maker is in and may open. Returns its `joinedAt`.
 * @public
 */
export function limitToOrg(
  container: Container,
  change: Change,
  { userId, sessionId }: LiveSession,
  key: { id: string; orgId: string },
  notMember: () => Error,
): SQL {
  const since = joinedAt(container.runtime, userId, key.orgId);
  change.require(isNotNull(since), notMember);
  noteCredential(container, change, { ...key, userId, from: sessionId });
  return since;
}
