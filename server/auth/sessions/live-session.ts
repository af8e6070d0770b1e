// Defines when a session is valid, and reads a valid session from D1.
import { and, eq, isNotNull, isNull, not, or, sql, type SQL } from "drizzle-orm";
import type { SelectResultFields } from "drizzle-orm/query-builders/select.types";
import type { SelectedFields } from "drizzle-orm/sqlite-core";
import type { Config } from "../../platform/config.ts";
import type { Container, Runtime } from "../../platform/container.ts";
import { stepColumn } from "../required-steps.ts";
import { identities, sessions } from "../schema.ts";
import { hasSiteAdminRights, siteAdmins } from "../site-admins.ts";
import { tenancyOf } from "../tenancy.ts";
import { callerColumns, sessionRowColumns } from "./caller.ts";

/** What a guard knows of a session, apart from its memberships. */
export function sessionColumns(runtime: Runtime) {
  const { id, currentOrgId, secondFactorAt, actorId } = sessions;
  const hasShown = sql`${secondFactorAt} is not null and not ${parameter("lacksSecondFactor", "integer")}`;
  const isGone = tenancyOf(runtime).isBeingDeleted(currentOrgId);
  const orgId = sql`iif(${currentOrgId} is null or ${isGone}, null, ${currentOrgId})`;
  return {
    ...sessionRowColumns,
    ...callerColumns(runtime, { id, hasShown, isImpersonation: isNotNull(actorId) }),
    currentOrgId: orgId as SQL<string | null>,
  };
}

/** An impersonation lasts while its admin has their session and their right, and its user has no such right. */
function hasItsAdmin(runtime: Runtime, now: SQL | number): SQL | undefined {
  if (runtime.all(siteAdmins).length === 0) return isNull(sessions.actorId);
  const ownStep = stepColumn(runtime, {
    hasShownSecondFactor: sql`(own.second_factor_at is not null)`,
    isImpersonation: sql`false`,
  });
  const hasSession = sql`exists (select 1 from sessions as own join identities on identities.id = own.user_id
    where own.id = ${sessions.actorSessionId} and own.expires_at > ${now}
    and not identities.is_banned and (${ownStep}) is null)`;
  return or(
    isNull(sessions.actorId),
    and(
      hasSession,
      hasSiteAdminRights(runtime, sessions.actorId),
      not(hasSiteAdminRights(runtime, sessions.userId)),
    ),
  );
}

/** A limited session lasts while a feature enforces its limit, and its user is no site admin. */
function keepsItsLimit(runtime: Runtime): SQL | undefined {
  const isEnforced = tenancyOf(runtime).loginRule;
  return or(
    isNull(sessions.limitedToOrgId),
    isEnforced && not(hasSiteAdminRights(runtime, sessions.userId)),
  );
}

/** What "live" means, for a row of `sessions` joined to its identity. Guards, writes, lists and streams all ask this. */
export function isLiveSession(runtime: Runtime, now: SQL | number): SQL | undefined {
  // The plus keeps SQLite off the index on this column, which would scan.
  const isUnexpired = sql`+${sessions.expiresAt} > ${now}`;
  return and(
    isUnexpired,
    not(identities.isBanned),
    hasItsAdmin(runtime, now),
    keepsItsLimit(runtime),
  );
}

export type SessionKey = (
  | { tokenHash: string }
  | { sessionId: string; userId?: string; lacksSecondFactor?: boolean }
) & { orgId?: string | null };

/** Names the lookup of a session among the reads that a request shares. */
export function lookupName(key: SessionKey): string {
  return "tokenHash" in key
    ? `session ${key.tokenHash}`
    : `session ${key.sessionId} ${key.userId} ${key.lacksSecondFactor}`;
}

/** Given a bare parameter in a join, SQLite plans the statement again for each new value. */
export function parameter(name: string, type: "text" | "integer"): SQL {
  return sql`cast(${sql.placeholder(name)} as ${sql.raw(type)})`;
}

/** Makes a function that reads `columns` of a live session, with statements prepared once. */
export function defineSessionLookup<Columns extends SelectedFields>(
  columns: (config: Config, runtime: Runtime) => Columns,
): (container: Container, key: SessionKey) => Promise<SelectResultFields<Columns> | undefined> {
  function prepare(runtime: Runtime) {
    const { db, app } = runtime;
    const isLive = isLiveSession(runtime, parameter("now", "integer"));
    const where = (isTheOne: SQL | undefined) =>
      db
        .select(columns(app.config, runtime) as SelectedFields)
        .from(sessions)
        .innerJoin(identities, eq(identities.id, sessions.userId))
        .where(and(isTheOne, isLive))
        .prepare();
    return {
      byHash: where(eq(sessions.tokenHash, parameter("tokenHash", "text"))),
      byId: where(
        and(
          eq(sessions.id, parameter("sessionId", "text")),
          // A JWT names both, and whoever signs one must not pair a session with another user.
          eq(sessions.userId, sql`coalesce(${parameter("userId", "text")}, ${sessions.userId})`),
        ),
      ),
    };
  }

  return async (container, key) => {
    const { byHash, byId } = container.runtime.once(prepare);
    const statement = "tokenHash" in key ? byHash : byId;
    const lacksSecondFactor = Number("lacksSecondFactor" in key && !!key.lacksSecondFactor);
    const now = container.now().getTime();
    const row = await statement.get({ userId: null, orgId: "", ...key, lacksSecondFactor, now });
    return row as SelectResultFields<Columns> | undefined;
  };
}

export const findLiveSession = defineSessionLookup((_config, runtime) => ({
  ...sessionColumns(runtime),
  memberships: tenancyOf(runtime).memberships(parameter("orgId", "text")),
}));
