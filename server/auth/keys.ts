// The extension point through which the guards accept API keys.
import { eq, isNotNull, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import type { Meta, RequestContext } from "../platform/trpc.ts";
import { identities } from "./schema.ts";
import { type Caller, listUnmet, type LiveCaller, loginRuleColumns } from "./sessions/caller.ts";
import { noteCredential, tenancyOf } from "./tenancy.ts";

export interface KeyCall {
  ctx?: RequestContext;
  type?: string;
  meta?: Meta;
  getRawInput(): Promise<unknown>;
}

/** A kind of API key: a bearer token that replaces a session on procedures that name a scope. */
export interface KeyKind {
  /** Starts each key, and the `sessionId` of a call that is made with one. */
  prefix: string;
  /** Throws unless the API key is valid and may make this call. Read its user with `callerColumns`. */
  admit(key: string, call: KeyCall, container: Container): Promise<LiveCaller>;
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
export async function leavesOrg(call: KeyCall, orgId: string | null): Promise<boolean> {
  if (!orgId) return false;
  const input = call.meta?.isWithinOrg && (await call.getRawInput());
  return (input as { orgId?: unknown } | undefined)?.orgId !== orgId;
}

/** A column for a list of keys: the organisations that this one would reach, but for their login rule. */
export function orgsNeedingLoginColumn(
  container: Container,
  key: { id: SQL; userId: SQLWrapper; orgId: SQLWrapper },
): SQL<string[]> {
  const { orgLogins = sql`'{}'` } = loginRuleColumns(container.runtime, key.id);
  const reached = sql`select json_group_object(rule.key, rule.value) from ${identities}, json_each(${orgLogins}) as rule
    where ${eq(identities.id, key.userId)} and rule.key = coalesce(${key.orgId}, rule.key)`;
  return sql`(${reached})`.mapWith((json: string) => listUnmet(container, JSON.parse(json)));
}

/**
 * Limits a new key to an organisation that its maker is in and may open.
 * Store the result, their `memberSince`, with the key, which then ends with the membership.
 * @public
 */
export function limitToOrg(
  container: Container,
  change: Change,
  { userId, sessionId }: Caller,
  key: { id: string; orgId: string },
  notMember: () => Error,
): SQL {
  const since = tenancyOf(container.runtime).memberSince(userId, key.orgId);
  change.require(isNotNull(since), notMember);
  noteCredential(container, change, { ...key, userId, from: sessionId });
  return since;
}
