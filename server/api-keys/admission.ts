import { and, eq, gt, gte, isNull, not, or, sql, type SQL } from "drizzle-orm";
import { m } from "#messages/api-keys/en.ts";
import { pendingDeletion } from "../auth/errors.ts";
import { ANY_SCOPE, type KeyCall, type KeyKind, leavesOrg } from "../auth/keys.ts";
import { identities } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import { findWantedOrg } from "../auth/sessions/authenticate.ts";
import { callerColumns } from "../auth/sessions/caller.ts";
import { parameter } from "../auth/sessions/live-session.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { AppError, forbidden, rateLimited } from "../platform/errors.ts";
import { throttles } from "../platform/schema.ts";
import { Throttle } from "../platform/throttle.ts";
import { countSample, weightFor } from "./call-count.ts";
import { apiKeys } from "./schema.ts";

/** So that a person, or a scanner of secrets, knows a key when they see one. */
export const PREFIX = "cruz_key_";
const LAST_USED_PRECISION_SECONDS = 3600;

const NEVER = new Date(0);

const unknownKey = () => new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.unknownKey());

/** Why a key that is still stored no longer works, unless its user is banned. */
export function whyEnded(expiresAt: Date | null, now: Date): "expired" | "membershipEnded" {
  return expiresAt && expiresAt <= now ? "expired" : "membershipEnded";
}

async function explainDeadKey(keyHash: string, container: Container): Promise<AppError> {
  const key = await container.db
    .select({ expiresAt: apiKeys.expiresAt })
    .from(apiKeys)
    .innerJoin(identities, eq(identities.id, apiKeys.userId))
    .where(and(eq(apiKeys.keyHash, keyHash), not(identities.isBanned)))
    .get();
  if (!key) return unknownKey();
  const keyStatus = whyEnded(key.expiresAt, container.now());
  const error = new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m[`apiKeys:${keyStatus}`]());
  error.data.keyStatus = keyStatus;
  return error;
}

export function isUnexpiredAt(now: SQL | number): SQL | undefined {
  // The plus keeps SQLite off the index on this column.
  return or(isNull(sql`+${apiKeys.expiresAt}`), gt(sql`+${apiKeys.expiresAt}`, now));
}

/** What "live" means for a row of `api_keys`. Guards, writes, lists and streams all ask this. */
export function isLiveKey(container: Container): SQL | undefined {
  return isLiveAt(container.runtime, container.now().getTime());
}

function isLiveAt(runtime: Runtime, now: SQL | number): SQL | undefined {
  const since = tenancyOf(runtime).memberSince(apiKeys.userId, apiKeys.orgId);
  return and(
    isUnexpiredAt(now),
    or(isNull(apiKeys.orgId), eq(apiKeys.memberSince, since)),
    hasRow(identities, and(eq(identities.id, apiKeys.userId), not(identities.isBanned))),
  );
}

function hasLiveKey(isTheOne: SQL, container: Container): SQL {
  return hasRow(apiKeys, and(isTheOne, isLiveKey(container)));
}

/**
 * A key from 0.2 does not say, so it counts if it is no older than its user's second factor. No migration
 * can work that out, since the app's features and config decide what a second factor is. Such a key may
 * never expire, so this stays until no row, and no export that you may import, has a null.
 */
export function hasShownSecondFactor(runtime: Runtime): SQL {
  return sql`coalesce(${apiKeys.hasShownSecondFactor}, ${hasTwoFactors(runtime, apiKeys.createdAt) ?? sql`false`})`;
}

type Lookup<T> = Record<"keyHash" | "now" | "orgId" | "counter", T>;

/** The live key with its user, and when its rate limit resets if that is used up. */
function selectKey(runtime: Runtime, { keyHash, now, orgId: wantedOrg, counter }: Lookup<SQL>) {
  const { id, userId, scopes, orgId, lastUsedAt } = apiKeys;
  const isUsedUp = gte(throttles.count, runtime.app.config.throttle.callsPerApiKey.max);
  return runtime.db
    .select({
      id,
      userId,
      scopes,
      orgId,
      lastUsedAt,
      ...callerColumns(runtime, {
        id: sql`${PREFIX} || ${id}`,
        hasShown: hasShownSecondFactor(runtime),
      }),
      memberships: tenancyOf(runtime).memberships(wantedOrg),
      blockedUntil: lookUp(throttles.resetsAt, and(eq(throttles.key, counter), isUsedUp)),
    })
    .from(apiKeys)
    .innerJoin(identities, eq(identities.id, userId))
    .where(and(eq(apiKeys.keyHash, keyHash), isLiveAt(runtime, now)));
}

function prepareLookup(runtime: Runtime) {
  return selectKey(runtime, {
    keyHash: parameter("keyHash", "text"),
    now: parameter("now", "integer"),
    orgId: parameter("orgId", "text"),
    counter: parameter("counter", "text"),
  }).prepare();
}

/** One round trip finds the key and its user, and counts the call. An unknown key writes nothing. */
async function countAndRead(keyHash: string, call: KeyCall, container: Container) {
  const { runtime, sharedReads } = container;
  const throttle = container.get(Throttle);
  const limit = throttle.limit("callsPerApiKey", keyHash);
  const [now, orgId] = [container.now().getTime(), await findWantedOrg(call)];
  const isCounted = !call.ctx?.isRecheck;
  const weight = call.type === "query" ? weightFor(limit) : 1;

  async function readAndWrite() {
    const change = new Change(container);
    const values = {
      keyHash: sql`${keyHash}`,
      now: sql`${now}`,
      orgId: sql`${orgId}`,
      counter: sql`${limit.key}`,
    };
    const found = change.read(selectKey(runtime, values));
    change.require(hasLiveKey(eq(apiKeys.keyHash, keyHash), container), () =>
      explainDeadKey(keyHash, container),
    );
    if (weight === 1) throttle.take(change, [limit]);
    else countSample(change, limit, container);
    await change.commit();
    return found()[0];
  }
  const read = () => runtime.once(prepareLookup).get({ keyHash, now, orgId, counter: limit.key });

  const isSampled = isCounted && Math.random() * weight < 1;
  const row = await (isSampled ? readAndWrite() : sharedReads.get(`key ${keyHash} ${orgId}`, read));
  if (!row) throw await explainDeadKey(keyHash, container);
  const { blockedUntil, ...key } = row;
  const wait = (Number(blockedUntil) - now) / 1000;
  if (isCounted && wait > 0) throw rateLimited(Math.ceil(wait));
  return key;
}

export const apiKeyKind: KeyKind = {
  prefix: PREFIX,
  isLive: (sessionId, container) =>
    hasLiveKey(eq(apiKeys.id, sessionId.slice(PREFIX.length)), container),

  async admit(secret, call, container) {
    const found = await countAndRead(sha256(secret), call, container);
    const { id, scopes, orgId, lastUsedAt, ...user } = found;
    const { scope } = call.meta ?? {};
    if (!scope) throw forbidden(m.takesNoKey());
    if (scope !== ANY_SCOPE && !scopes.includes(scope)) throw forbidden(m.lacksScope({ scope }));
    if (user.deleteAt) throw pendingDeletion();
    if (scope !== ANY_SCOPE && (await leavesOrg(call, orgId)))
      throw forbidden(m.onlyInItsOrganisation());

    const now = container.now();
    if ((lastUsedAt ?? NEVER) < container.inSeconds(-LAST_USED_PRECISION_SECONDS)) {
      const touch = container.runtime.db
        .update(apiKeys)
        .set({ lastUsedAt: now })
        .where(eq(apiKeys.id, id));
      container.defer("api_key.touch_failed", touch.execute());
    }
    return { ...user, sessionId: PREFIX + id, currentOrgId: orgId };
  },
};
