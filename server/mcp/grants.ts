// What users have allowed, which they know as their connected apps.
import { and, eq, isNotNull, isNull, not, or, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { stampOf } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { limitToOrg } from "../auth/keys.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities } from "../auth/schema.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { isWithinLimit, type Limited } from "../auth/sessions/org-limit.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { Quotas } from "../platform/quota.ts";
import type { AuthorizationRequest } from "./authorization-requests.ts";
import { unknownClient } from "./clients.ts";
import { clients, grants } from "./schema.ts";
import { placeOf } from "./urls.ts";

export const ACCESS_PREFIX = "cruz_mcp_";
export const CONNECTED = "connected-app.added";
const CODE_SECONDS = 10 * 60;

/** What "live" means for a row of `mcp_grants`. Guards, writes, refreshes and lists all ask this. */
export function isLiveGrant(
  container: Container,
  since: SQLWrapper = tenancyOf(container.runtime).memberSince(grants.userId, grants.orgId),
): SQL | undefined {
  const isUsers = and(
    eq(identities.id, grants.userId),
    not(identities.isBanned),
    // Each recovery changes the stamp, also while this feature is switched off and deletes nothing.
    eq(identities.securityStamp, grants.securityStamp),
  );
  return and(
    // The plus keeps SQLite off the index on this column.
    sql`+${grants.expiresAt} > ${container.now().getTime()}`,
    hasRow(identities, isUsers),
    or(isNull(grants.orgId), eq(grants.memberSince, since)),
  );
}

/** The app has used its authorization code. */
export const isConnected = isNotNull(sql`+${grants.familyHash}`);

const notMember = () => missing(m.noSuchOrganisation());

const visibleTo = (session: Limited) =>
  and(eq(grants.userId, session.userId), isWithinLimit(session, grants.orgId));

/** Gives the authorization code. */
export async function createGrant(
  container: Container,
  session: CheckedCaller,
  { client, redirectUri, codeChallenge, scopes }: AuthorizationRequest,
  orgId?: string,
): Promise<string> {
  const { userId } = session;
  const [id, code] = [crypto.randomUUID(), randomToken()];
  const isClient = eq(clients.id, client.id);
  const change = changeBy(container, session).require(hasRow(clients, isClient), unknownClient);
  const memberSince = orgId
    ? limitToOrg(container, change, session, { id: ACCESS_PREFIX + id, orgId }, notMember)
    : null;
  const quota = { max: container.config.mcp.appsPerUser, of: m.quotaApps };
  container.get(Quotas).requireRoom(change, quota, grants, liveOf(container, userId));
  change.add(
    container.db.update(clients).set({ expiresAt: null }).where(isClient),
    container.db.insert(grants).values({
      id,
      userId,
      securityStamp: stampOf(userId),
      clientId: client.id,
      name: client.name,
      scopes,
      hasShownSecondFactor: !!session.hasShownSecondFactor,
      redirectUri,
      codeHash: sha256(code),
      codeChallenge,
      orgId,
      memberSince,
      createdAt: container.now(),
      expiresAt: container.inSeconds(CODE_SECONDS),
    }),
  );
  container.get(LoginMethods).add(change, session, {
    action: CONNECTED,
    ref: id,
    sentence: m.connectedNotice,
    detail: client.name,
  });
  await change.commit();
  return code;
}

export async function listGrants(container: Container, session: Limited) {
  const rows = await container.db
    .select()
    .from(grants)
    .where(and(visibleTo(session), isLiveGrant(container), isConnected))
    .orderBy(grants.createdAt);
  return rows.map(({ id, name, scopes, redirectUri, orgId, createdAt, lastUsedAt }) => ({
    id,
    name,
    scopes,
    ...(orgId && { orgId }),
    place: placeOf(redirectUri),
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }));
}

/** It sends no email, so that no quota can stand in the way. */
export async function revokeGrant(
  container: Container,
  session: CheckedCaller,
  id: string,
): Promise<void> {
  const isTheirs = and(eq(grants.id, id), visibleTo(session));
  const change = changeBy(container, session).require(hasRow(grants, isTheirs), () =>
    missing(m.noSuchApp()),
  );
  container
    .get(AuditLog)
    .record(change, session.userId, "connected-app.revoked", lookUp(grants.name, isTheirs));
  await change.add(container.db.delete(grants).where(isTheirs)).commit();
}

function liveOf(container: Container, userId: string): SQL | undefined {
  return and(eq(grants.userId, userId), isLiveGrant(container));
}
