import { and, eq, getTableColumns, sql } from "drizzle-orm";
import { m } from "#messages/api-keys/en.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { limitToOrg, orgsNeedingLoginColumn } from "../auth/keys.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { isWithinLimit, type Limited } from "../auth/sessions/org-limit.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { invalidInput, missing } from "../platform/errors.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { isLiveKey, PREFIX, whyEnded } from "./admission.ts";
import { apiKeys } from "./schema.ts";

const KEYS: Quota = { max: "apiKeys", of: m.quotaKeys };
const ENDED_SHOWN = 10;

interface NewKey {
  name: string;
  scopes: string[];
  expiresInDays?: number;
  orgId?: string;
}

const notMember = () => missing(m.noSuchOrganisation());

const visibleTo = (session: Limited) =>
  and(eq(apiKeys.userId, session.userId), isWithinLimit(session, apiKeys.orgId));

export async function createApiKey(
  container: Container,
  session: CheckedCaller,
  { expiresInDays, ...wanted }: NewKey,
): Promise<{ id: string; key: string }> {
  const { userId } = session;
  const [id, key] = [crypto.randomUUID(), PREFIX + randomToken()];
  const change = changeBy(container, session);
  const { orgId } = wanted;
  const since = orgId
    ? limitToOrg(container, change, session, { id: PREFIX + id, orgId }, notMember)
    : null;
  // After the check of the membership, since no other choice of scopes would put that right.
  change.require(sql`${wanted.scopes.length} > 0`, () =>
    invalidInput({ scopes: [m.chooseAnOrgScope()] }),
  );
  container.get(Quotas).requireRoom(change, KEYS, apiKeys, liveOf(container, userId));
  change.add(
    container.db.insert(apiKeys).values({
      ...wanted,
      id,
      userId,
      keyHash: sha256(key),
      prefix: key.slice(0, PREFIX.length + 6),
      memberSince: since,
      hasShownSecondFactor: !!session.hasShownSecondFactor,
      createdAt: container.now(),
      expiresAt: expiresInDays ? container.inSeconds(expiresInDays * 24 * 3600) : null,
    }),
  );
  container.get(LoginMethods).add(change, session, {
    action: "api-key.created",
    ref: id,
    sentence: m.createdNotice,
    detail: wanted.name,
  });
  await change.commit();
  return { id, key };
}

/** With `includeEnded`, also the newest keys that have stopped working. */
export async function listApiKeys(
  container: Container,
  session: Limited,
  { includeEnded = false } = {},
) {
  const isLive = sql`coalesce(${isLiveKey(container)}, false)`.mapWith(Boolean);
  const orgsNeedingLogin = orgsNeedingLoginColumn(container, {
    ...getTableColumns(apiKeys),
    id: sql`${PREFIX} || ${apiKeys.id}`,
  });
  const rows = await container.db
    .select({ ...getTableColumns(apiKeys), isLive, orgsNeedingLogin })
    .from(apiKeys)
    .where(and(visibleTo(session), includeEnded ? undefined : isLiveKey(container)))
    .orderBy(apiKeys.createdAt);
  const listed = [
    ...rows.filter((it) => it.isLive),
    ...rows.filter((it) => !it.isLive).slice(-ENDED_SHOWN),
  ];
  return listed.map(
    ({ id, name, prefix, scopes, orgId, createdAt, lastUsedAt, expiresAt, ...key }) => ({
      status: key.isLive ? ("active" as const) : whyEnded(expiresAt, container.now()),
      id,
      name,
      prefix,
      scopes,
      orgId,
      ...(key.isLive &&
        key.orgsNeedingLogin.length > 0 && { orgsNeedingLogin: key.orgsNeedingLogin }),
      createdAt: createdAt.toISOString(),
      lastUsedAt: lastUsedAt?.toISOString() ?? null,
      expiresAt: expiresAt?.toISOString() ?? null,
    }),
  );
}

/** It sends no email, so that no quota can stand between a user and a leaked key. */
export async function revokeApiKey(
  container: Container,
  session: CheckedCaller,
  keyId: string,
): Promise<void> {
  const isTheirs = and(eq(apiKeys.id, keyId), visibleTo(session));
  const change = changeBy(container, session).require(hasRow(apiKeys, isTheirs), () =>
    missing(m.noSuchKey()),
  );
  container
    .get(AuditLog)
    .record(change, session.userId, "api-key.revoked", lookUp(apiKeys.name, isTheirs));
  await change.add(container.db.delete(apiKeys).where(isTheirs)).commit();
}

function liveOf(container: Container, userId: string) {
  return and(eq(apiKeys.userId, userId), isLiveKey(container));
}
