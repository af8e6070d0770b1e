// What users have allowed, which they know as their connected apps.
import {
  and,
  desc,
  eq,
  getTableColumns,
  gt,
  isNotNull,
  isNull,
  not,
  or,
  sql,
  type SQL,
  type SQLWrapper,
} from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { stampOf } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { limitToOrg, orgsNeedingLoginColumn } from "../auth/keys.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities } from "../auth/schema.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { isWithinLimit, type Limited } from "../auth/sessions/org-limit.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { Quotas } from "../platform/quota.ts";
import type { AuthorizationRequest } from "./authorization-requests.ts";
import { unknownClient } from "./clients.ts";
import { clients, grants, tokens } from "./schema.ts";
import { placeOf } from "./urls.ts";

export const ACCESS_PREFIX = "cruz_mcp_";
export const CONNECTED = "connected-app.added";
const CODE_SECONDS = 10 * 60;
/** After how many days with no new token a connection is abandoned: one of the same app, and any other. */
const ABANDONED_DAYS = { same: 1, other: 30 };

type GrantKey = Pick<typeof grants.$inferSelect, "id" | "userId">;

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

export const isStillLive = (container: Container, id: string, also?: SQL): SQL =>
  hasRow(grants, and(eq(grants.id, id), isLiveGrant(container), also));

/** The app has used its authorization code. */
export const isConnected = isNotNull(sql`+${grants.familyHash}`);

const noSuchApp = () => missing(m.noSuchApp());
const notMember = () => missing(m.noSuchOrganisation());

const visibleTo = (session: Limited) =>
  and(eq(grants.userId, session.userId), isWithinLimit(session, grants.orgId));

const isLiveOf = (container: Container, userId: string) =>
  and(eq(grants.userId, userId), isLiveGrant(container));

export async function countGrants(container: Container, userId: string): Promise<number> {
  return container.db.$count(grants, isLiveOf(container, userId));
}

/** Gives the authorization code. `held` is from `countGrants`. */
export async function createGrant(
  container: Container,
  session: CheckedCaller,
  { client, redirectUri, codeChallenge, scopes }: AuthorizationRequest,
  held: number,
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
  const surplus = held + 1 - quota.max;
  if (surplus > 0)
    for (const grant of await findAbandoned(container, session, client.name).limit(surplus))
      endGrant(container, change, grant, "connected-app.abandoned");
  container.get(Quotas).requireRoom(change, quota, grants, isLiveOf(container, userId));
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

/** Some assistants ask for consent again and again, and never revoke. Their own connections come first, and the oldest. */
function findAbandoned(container: Container, session: Limited, name: string) {
  const isSame = eq(grants.name, name);
  const isIdleFor = (days: number) => {
    const since = container.inSeconds(-days * 24 * 3600);
    const isNewer = and(eq(tokens.grantId, grants.id), gt(tokens.issuedAt, since));
    return not(hasRow(tokens, isNewer));
  };
  const isAbandoned = or(
    and(isSame, isIdleFor(ABANDONED_DAYS.same)),
    isIdleFor(ABANDONED_DAYS.other),
  );
  return selectConnected(container, session, isAbandoned).orderBy(desc(isSame), grants.expiresAt);
}

function selectConnected(container: Container, session: Limited, also?: SQL) {
  const where = and(visibleTo(session), isLiveGrant(container), isConnected, also);
  const columns = getTableColumns(grants);
  const id = sql`${ACCESS_PREFIX} || ${grants.id}`;
  const shutOutOf = orgsNeedingLoginColumn(container, { ...columns, id });
  return container.db
    .select({ ...columns, shutOutOf })
    .from(grants)
    .where(where);
}

export async function listGrants(container: Container, session: Limited) {
  const rows = await selectConnected(container, session).orderBy(grants.createdAt);
  return rows.map(({ id, name, scopes, redirectUri, orgId, createdAt, lastUsedAt, shutOutOf }) => ({
    id,
    name,
    scopes,
    ...(orgId && { orgId }),
    ...(shutOutOf.length > 0 && { orgsNeedingLogin: shutOutOf }),
    place: placeOf(redirectUri),
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }));
}

/** It sends no email, so that no quota can stand in the way. */
export async function revokeGrant(container: Container, session: CheckedCaller, id: string) {
  const isTheirs = and(eq(grants.id, id), visibleTo(session));
  const change = changeBy(container, session).require(hasRow(grants, isTheirs), noSuchApp);
  const grant = { id, userId: session.userId };
  await endGrant(container, change, grant, "connected-app.revoked").commit();
}

/** Adds the deletion of a grant to `change`, with its line in the user's activity. */
export function endGrant(container: Container, change: Change, grant: GrantKey, action: string) {
  const { id, userId } = grant;
  const isTheOne = eq(grants.id, id);
  container.get(AuditLog).record(change, userId, action, lookUp(grants.name, isTheOne));
  return change.add(container.db.delete(grants).where(isTheOne));
}
