// Defines when a session is valid, and reads a valid session from D1.
import { and, eq, isNotNull, isNull, not, or, type SQL, sql } from "drizzle-orm";
import type { SelectResultFields } from "drizzle-orm/query-builders/select.types";
import type { SelectedFields } from "drizzle-orm/sqlite-core";
import type { Config } from "../../platform/config.ts";
import type { Container, Runtime } from "../../platform/container.ts";
import type { Caller } from "../actor.ts";
import {
  isStaffUser,
  type Membership,
  orgFacts,
  staffRows,
  stepColumn,
} from "../required-steps.ts";
import { identities, sessions } from "../schema.ts";
import { hasSecondFactorColumn, hasTwoFactors } from "../second-factor.ts";
import { type OrgLimit, orgLoginColumns, orgLoginRules } from "../tenancy.ts";

export const liveSessionColumns = {
  sessionId: sessions.id,
  userId: sessions.userId,
  tokenHash: sessions.tokenHash,
  currentOrgId: sessions.currentOrgId,
  createdAt: sessions.createdAt,
  authenticatedAt: sessions.authenticatedAt,
  secondFactorAt: sessions.secondFactorAt,
  isBrief: sessions.isBrief,
  actorId: sessions.actorId,
  lastSeenAt: sessions.lastSeenAt,
  expiresAt: sessions.expiresAt,
  email: identities.email,
  emailVerifiedAt: identities.emailVerifiedAt,
  deleteAt: identities.deleteAt,
  locale: identities.locale,
};

/** A session that D1 has just vouched for: not ended, not expired, its user not banned. */
export type LiveSession = SelectResultFields<typeof liveSessionColumns> &
  Caller & {
    /** Whether this very credential showed a second factor, or its session had when it was made. */
    hasShownSecondFactor?: boolean;
    /** Whether the user has 2FA on. */
    hasSecondFactor?: boolean;
    /** Whether this credential passes a rule that requires two-factor. */
    meetsTwoFactor?: boolean;
    /** Whether the user is a site admin. */
    isStaff?: boolean;
    /** For the guards. It may hold only the organisation of this call. */
    memberships?: Membership[];
    /** From `orgLoginColumns`. */
    orgLogins?: Record<string, number>;
    /** Absent in a call that stays within that organisation. */
    orgLimit?: OrgLimit | null;
    /** The position of the required step that the user is at. */
    stepIndex?: number | null;
  };

/** The columns that say what a credential has shown, which required step its user is at, and whether they are an admin. */
export function standingColumns(
  runtime: Runtime,
  hasShown: SQL = sql`${sessions.secondFactorAt} is not null and not ${parameter("lacksSecondFactor", "integer")}`,
  isImpersonation: SQL = isNotNull(sessions.actorId),
) {
  const hasShownSecondFactor = sql`(${hasShown})`.mapWith(Boolean);
  const hasOne = or(isImpersonation, hasTwoFactors(runtime));
  const isStaff = runtime.all(staffRows)[0]?.(identities.id, runtime.app.config);
  return {
    hasShownSecondFactor,
    hasSecondFactor: hasSecondFactorColumn(runtime),
    meetsTwoFactor: sql`iif(${hasShownSecondFactor}, ${hasOne}, false)`.mapWith(Boolean),
    isStaff: sql`${isStaff ?? sql`false`}`.mapWith(Boolean),
    stepIndex: stepColumn(runtime, { hasShownSecondFactor, isImpersonation }),
  };
}

/** The columns of a `LiveSession`, apart from its memberships. */
export function sessionColumns(runtime: Runtime) {
  const { currentOrgId } = sessions;
  const isGone = runtime.all(orgFacts)[0]?.isBeingDeleted(currentOrgId) ?? sql`false`;
  return {
    ...liveSessionColumns,
    ...standingColumns(runtime),
    ...orgLoginColumns(runtime, sessions.id, isNotNull(sessions.actorId)),
    currentOrgId: sql<
      string | null
    >`iif(${currentOrgId} is null or ${isGone}, null, ${currentOrgId})`,
  };
}

/** The user's membership of `orgId`, or all of their memberships if that is null. */
export function membershipsColumn(runtime: Runtime, orgId: SQL): SQL<Membership[]> {
  return runtime.all(orgFacts)[0]?.memberships(runtime.app.config, orgId) ?? sql`null`;
}

/** An impersonation lasts while its admin has their session and their right, and its user has no such right. */
function hasItsAdmin(runtime: Runtime, now: SQL | number): SQL | undefined {
  const [isStaff] = runtime.all(staffRows);
  if (!isStaff) return isNull(sessions.actorId);
  const { config } = runtime.app;
  const own = standingColumns(runtime, sql`own.second_factor_at is not null`, sql`false`);
  const hasSession = sql`exists (select 1 from sessions as own join identities on identities.id = own.user_id
    where own.id = ${sessions.actorSessionId} and own.expires_at > ${now}
    and not identities.is_banned and (${own.stepIndex}) is null)`;
  return or(
    isNull(sessions.actorId),
    and(hasSession, isStaff(sessions.actorId, config), not(isStaff(sessions.userId, config))),
  );
}

/** A limited session lasts while a feature enforces its limit, and its user is no site admin. */
function keepsItsLimit(runtime: Runtime): SQL | undefined {
  const isStaff = isStaffUser(runtime, sessions.userId);
  const isEnforced = runtime.all(orgLoginRules).length > 0;
  return or(isNull(sessions.limitedToOrgId), isEnforced ? not(isStaff) : undefined);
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

type SessionKey = (
  | { tokenHash: string }
  | { sessionId: string; userId?: string; lacksSecondFactor?: boolean }
) & { orgId?: string | null };

/** Names the lookup of a session among the reads that a request shares. */
export function nameOf(key: SessionKey): string {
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
  memberships: membershipsColumn(runtime, parameter("orgId", "text")),
}));
