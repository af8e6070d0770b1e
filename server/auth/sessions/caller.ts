// Who is calling: what a guard knows of a session or an API key, and the columns that say it.
import { or, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import type { SelectResultFields } from "drizzle-orm/query-builders/select.types";
import type { Container, Runtime } from "../../platform/container.ts";
import { stepColumn } from "../required-steps.ts";
import { identities, sessions } from "../schema.ts";
import { hasSecondFactorColumn, hasTwoFactors } from "../second-factor.ts";
import { hasSiteAdminRights } from "../site-admins.ts";
import { type Membership, type OrgLimit, tenancyOf } from "../tenancy.ts";

/** Enough to act for a user. A protected procedure's `ctx` is one. */
export interface Caller {
  userId: string;
  sessionId: string;
  /** Set when the server can replace the caller's token by itself: in a browser's cookie. */
  takeNewToken?: (session: { token: string; expiresAt: Date; isBrief?: boolean | null }) => void;
}

interface CredentialSql {
  /** What a call with it has as `sessionId`. */
  id: SQLWrapper;
  /** Whether this very credential showed a second factor, or its session had when it was made. */
  hasShown: SQL;
  isImpersonation?: SQL;
}

/** What every kind of credential reads from the row of `identities` that it is joined to. */
export function callerColumns(runtime: Runtime, credential: CredentialSql) {
  const { id, hasShown, isImpersonation = sql`false` } = credential;
  const { email, emailVerifiedAt, deleteAt, locale } = identities;
  const hasShownSecondFactor = sql`(${hasShown})`.mapWith(Boolean);
  const hasOne = or(isImpersonation, hasTwoFactors(runtime));
  return {
    email,
    emailVerifiedAt,
    deleteAt,
    locale,
    hasShownSecondFactor,
    /** Whether the user has 2FA on. */
    hasSecondFactor: hasSecondFactorColumn(runtime),
    /** Whether this credential passes a rule that requires two-factor. */
    meetsTwoFactor: sql`iif(${hasShownSecondFactor}, ${hasOne}, false)`.mapWith(Boolean),
    isSiteAdmin: sql`${hasSiteAdminRights(runtime, identities.id)}`.mapWith(Boolean),
    /** The position of the required step that the user is at. */
    stepIndex: stepColumn(runtime, { hasShownSecondFactor, isImpersonation }),
    ...loginRuleColumns(runtime, id, isImpersonation),
  };
}

/** Without a rule there are none, since each column costs time. */
export function loginRuleColumns(
  runtime: Runtime,
  id: SQLWrapper,
  isImpersonation: SQL = sql`false`,
): { orgLogins?: SQL<Record<string, number>>; orgLimit?: SQL<OrgLimit | null> } {
  const rule = tenancyOf(runtime).loginRule;
  if (!rule) return {};
  return {
    /** Until when this credential meets each organisation's login rule. */
    orgLogins: sql`${rule.validUntil({ id, isImpersonation })}`.mapWith(JSON.parse),
    /** Cleared for a call that stays within that organisation. */
    orgLimit: sql`${rule.findLimit(id, runtime)}`.mapWith(JSON.parse),
  };
}

/** The organisations whose login rule a credential does not meet now. */
export function listUnmet(container: Container, orgLogins: Record<string, number> = {}): string[] {
  return Object.keys(orgLogins).filter((orgId) => orgLogins[orgId]! <= container.now().getTime());
}

export const sessionRowColumns = {
  sessionId: sessions.id,
  userId: sessions.userId,
  tokenHash: sessions.tokenHash,
  createdAt: sessions.createdAt,
  authenticatedAt: sessions.authenticatedAt,
  secondFactorAt: sessions.secondFactorAt,
  isBrief: sessions.isBrief,
  actorId: sessions.actorId,
  lastSeenAt: sessions.lastSeenAt,
  expiresAt: sessions.expiresAt,
};
export type SessionRow = SelectResultFields<typeof sessionRowColumns>;

/** A credential that D1 has just vouched for: not ended, not expired, its user not banned. */
export interface LiveCaller extends Caller, SelectResultFields<ReturnType<typeof callerColumns>> {
  currentOrgId: string | null;
  /** It may hold only the organisation of this call. */
  memberships?: Membership[];
}

/** A procedure's `ctx.session`. A key has none of a session's times, and never impersonates. */
export type CheckedCaller =
  | ({ credential: "cookie" | "bearer" | "jwt" } & LiveCaller & SessionRow)
  | ({ credential: "key" } & LiveCaller & {
        [Name in Exclude<keyof SessionRow, keyof Caller>]?: never;
      });

/** The `ctx` of a procedure whose guard has asked D1. */
export interface CheckedContext {
  container: Container;
  session: CheckedCaller;
}
