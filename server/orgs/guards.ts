import { and, eq, isNull, ne, not, or, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { z } from "zod";
import { m } from "#messages/orgs/en.ts";
import { changeBy } from "../auth/actor.ts";
import { reauthRequired } from "../auth/errors.ts";
import { idField } from "../auth/fields.ts";
import { isRecent, sessionProcedure } from "../auth/guards.ts";
import { identities } from "../auth/schema.ts";
import { hasTwoFactors, secondFactor } from "../auth/second-factor.ts";
import {
  type Caller,
  type CheckedCaller,
  listUnmet,
  loginRuleColumns,
} from "../auth/sessions/caller.ts";
import { requireWholeAccount } from "../auth/sessions/org-limit.ts";
import type { Membership } from "../auth/tenancy.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { orgLoginRules } from "./login-rules.ts";
import { can, type Permission, rolesUpTo } from "./permissions.ts";
import { memberships, organizations, type Role, twoFactorOrgs } from "./schema.ts";

declare module "../platform/trpc.ts" {
  interface Meta {
    /** It works for a member who has not logged in as their organisation requires. */
    skipsOrgLogin?: boolean;
  }
}

/** Who is calling, and in which organisation. An `orgProcedure`'s `ctx` is one. */
export interface Member extends Caller {
  orgId: string;
  orgName: string;
  role: Role;
  /** True for a JWT, or a session that is not in sudo mode. It may not touch owners. */
  isStale?: boolean;
}

const roleTooLow = () => forbidden(m.roleTooLow());

/** A large organisation keeps its rows for a while after it is deleted. */
export function isBeingDeleted(orgId: string | SQLWrapper): SQL {
  return sql`exists (select 1 from ${organizations} as leaving
    where leaving.id = ${orgId} and leaving.deleted_at is not null)`;
}

export function isMembership(
  orgId: string | SQLWrapper,
  userId: string | SQLWrapper,
): SQL | undefined {
  return and(
    eq(memberships.orgId, orgId),
    eq(memberships.userId, userId),
    not(isBeingDeleted(orgId)),
  );
}

/** An owner whose account is being deleted does not count. */
export function hasOwner(orgId: string | SQLWrapper, besidesUserId = ""): SQL {
  const isStaying = hasRow(
    identities,
    and(eq(identities.id, memberships.userId), isNull(identities.deleteAt)),
  );
  return hasRow(
    memberships,
    and(
      sql`${memberships.orgId} = ${orgId}`,
      eq(memberships.role, "OWNER"),
      ne(memberships.userId, besidesUserId),
      isStaying,
    ),
  );
}

/** Never true while two-factor is off or removed, since nobody could then set it up. */
export function lacksSecondFactor({ runtime }: Container, userId: string | SQLWrapper): SQL {
  const isTheUser = sql`${identities.id} = ${userId}`;
  return hasRow(identities, and(isTheUser, not(hasTwoFactors(runtime) ?? sql`true`)));
}

export function requiresTwoFactor(orgId: string | SQLWrapper): SQL {
  return hasRow(twoFactorOrgs, sql`${twoFactorOrgs.orgId} = ${orgId}`);
}

/** The condition that a two-factor rule, the organisation's or the app's, keeps a user out until they enrol. */
export function mustEnrol(
  container: Container,
  orgId: string | SQLWrapper,
  userId: string | SQLWrapper,
): SQL {
  const byApp = or(
    ...container.runtime.all(secondFactor).map((it) => it.isRequired?.(container.runtime)),
  );
  const isCovered = byApp && hasRow(identities, and(sql`${identities.id} = ${userId}`, byApp));
  return sql`${and(or(requiresTwoFactor(orgId), isCovered), lacksSecondFactor(container, userId))}`;
}

export function setupRequired({ runtime }: Container, hasIt?: boolean): Error {
  return (
    runtime
      .all(secondFactor)
      .find((it) => "setupRequired" in it)
      ?.setupRequired?.(hasIt) ?? forbidden(m.twoFactorIsOff())
  );
}

interface MemberFacts {
  meetsTwoFactor?: boolean;
  /** Whether the user has a second factor, which this session may not have shown. */
  hasIt?: boolean;
  isImpersonation: boolean;
  isOpenDuringSteps?: boolean;
}

/** Throws unless a member may act. `orgProcedure` and the pages' `requireOrg` both decide here. */
export function requirePermission(
  container: Container,
  org: Membership,
  permission: Permission,
  { meetsTwoFactor, hasIt, isImpersonation, isOpenDuringSteps }: MemberFacts,
): void {
  const isShutOut = org.requiresTwoFactor && !meetsTwoFactor && hasTwoFactors(container.runtime);
  if (isShutOut && !isOpenDuringSteps)
    throw isImpersonation ? forbidden(m.adminLacksTwoFactor()) : setupRequired(container, hasIt);
  if (!can(org.role as Role, permission)) throw roleTooLow();
}

/** Throws if the organisation is among those whose login rule the caller has not met. */
export function requireOrgLogin(
  { runtime }: Container,
  orgId: string,
  unmet: string[],
  isImpersonation: boolean,
): void {
  const [rule] = runtime.all(orgLoginRules);
  if (rule && unmet.includes(orgId))
    throw isImpersonation ? forbidden(m.closedToImpersonators()) : rule.refusal(orgId);
}

/** D1 is asked only for a kind of key whose own lookup does not say. */
async function findUnmet(container: Container, session: CheckedCaller): Promise<string[]> {
  if (session.orgLogins) return listUnmet(container, session.orgLogins);
  const { orgLogins } = loginRuleColumns(container.runtime, sql`${session.sessionId}`);
  const isTheUser = eq(identities.id, session.userId);
  const row =
    orgLogins && (await container.db.select({ orgLogins }).from(identities).where(isTheUser).get());
  return listUnmet(container, row?.orgLogins);
}

/** Takes `orgId` and checks the caller's role in D1. To a non-member, the organisation does not exist. */
export function orgProcedure(permission: Permission) {
  return sessionProcedure
    .meta({ isWithinOrg: true })
    .input(z.object({ orgId: idField }))
    .use(async ({ ctx, input: { orgId }, meta, next }) => {
      const { container, session } = ctx;
      requireWholeAccount(ctx);
      const found = !session.orgLimit && (await findMembership(container, session, orgId));
      if (!found) throw missing(m.noSuchOrganisation());
      if (!meta?.skipsOrgLogin)
        requireOrgLogin(container, orgId, await findUnmet(container, session), !!session.actorId);
      const { org, meetsTwoFactor, hasIt } = found;
      requirePermission(container, org, permission, {
        meetsTwoFactor,
        hasIt,
        isImpersonation: !!session.actorId,
        isOpenDuringSteps: meta?.isOpenDuringSteps,
      });
      const db = container.dbFor({ userId: session.userId, orgId });
      return next({
        ctx: { db, orgId, role: org.role as Role, orgName: org.name, isStale: !isRecent(ctx) },
      });
    });
}

/** From the session's own lookup. D1 is asked only to explain an error, or if that brought no membership. */
async function findMembership(container: Container, session: CheckedCaller, orgId: string) {
  const { meetsTwoFactor, hasShownSecondFactor, actorId, userId } = session;
  const known = session.memberships?.find((it) => it.id === orgId);
  if (known && (meetsTwoFactor || !known.requiresTwoFactor)) return { org: known, meetsTwoFactor };
  const [row] = await container.db
    .select({
      name: organizations.name,
      role: memberships.role,
      isRequired: sql`${requiresTwoFactor(orgId)}`.mapWith(Boolean),
      lacksIt: sql`${lacksSecondFactor(container, userId)}`.mapWith(Boolean),
    })
    .from(memberships)
    .innerJoin(organizations, eq(organizations.id, memberships.orgId))
    .where(isMembership(orgId, userId));
  if (!row) return undefined;
  const { isRequired, lacksIt, ...org } = row;
  return {
    org: { ...org, id: orgId, requiresTwoFactor: isRequired || undefined },
    meetsTwoFactor: hasShownSecondFactor && (!!actorId || !lacksIt),
    hasIt: !lacksIt,
  };
}

/** A change that commits only if the member still has their session and their role. */
export function changeByMember(container: Container, member: Member): Change {
  const hasTheRole = and(
    isMembership(member.orgId, member.userId),
    eq(memberships.role, member.role),
  );
  return changeBy(container, member).require(hasRow(memberships, hasTheRole), roleTooLow);
}

export function requireGrantable(member: Member, role: Role): void {
  if (!rolesUpTo(member.role).includes(role)) throw forbidden(m.cannotGrantRoleAbove());
  if (role === "OWNER" && member.isStale) throw reauthRequired();
}
