import { and, eq, gt, inArray, ne, or, type SQL, type SQLWrapper, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { isActiveAccount } from "../auth/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import { type Extension, ExtensionPoint } from "../platform/extensions.ts";
import { ALL_ROLES } from "./permissions.ts";
import { invitations, memberships, type Role } from "./schema.ts";

/** It may throw. To hold under races, it must use `change.require`, which runs in the batch of the write. */
type Rule<Who> = (
  change: Change,
  who: Who & { orgId: string; role: Role },
  container: Container,
) => void | Promise<void>;

interface MembershipRules {
  beforeInvite?: Rule<{ email: string; senderId: string }>;
  /** For everyone but the organisation's creator: by an invitation, by a login, or as the owner that an admin names. */
  beforeJoin?: Rule<{ userId: string; invitedAs?: Role | null }>;
  beforeRoleChange?: Rule<{ userId: string }>;
  /** When a member leaves or is removed, but not when their account or the organisation is erased. */
  beforeRemove?: (
    change: Change,
    who: { orgId: string; userId: string; removerId: string | null },
    container: Container,
  ) => void | Promise<void>;
  /** The condition on which a member stays, when they cancel the deletion of their account. */
  mayReturn?: (who: { orgId: string; userId: string; role: Role }, container: Container) => SQL;
}

/** The app's own rules about who is in an organisation. All of them apply. */
export const membershipRules = new ExtensionPoint<MembershipRules>();

export async function applyRules<Name extends Exclude<keyof MembershipRules, "mayReturn">>(
  name: Name,
  ...[change, who, container]: Parameters<Required<MembershipRules>[Name]>
): Promise<void> {
  for (const rules of container.runtime.all(membershipRules))
    await rules[name]?.(change, who as never, container);
}

/**
 * Limits an organisation's members, or those who have one of `roles`. An open invitation takes a seat,
 * and a member who is banned or being deleted does not.
 * `seats` gives a number, or SQL that reads one from a table of yours.
 * @public
 */
export function seatLimit(
  seats: (orgId: string, container: Container) => number | SQLWrapper,
  roles: Role[] = ALL_ROLES,
): Extension {
  const isSeated = (orgId: string) =>
    and(eq(memberships.orgId, orgId), inArray(memberships.role, roles));
  const countOthers = ({ db }: Container, orgId: string, userId = "") =>
    db.$count(
      memberships,
      and(isSeated(orgId), ne(memberships.userId, userId), isActiveAccount(memberships.userId)),
    );
  const requireSeat: Rule<{ userId?: string; invitedAs?: Role | null }> = (
    change,
    who,
    container,
  ) => {
    const { orgId, role, userId, invitedAs } = who;
    if (!roles.includes(role)) return;
    const { db } = container;
    const isInvited = and(
      eq(invitations.orgId, orgId),
      inArray(invitations.role, roles),
      gt(invitations.expiresAt, container.now()),
    );
    // If the limit is lowered below the invitations, those who accept first get the seats.
    const held = invitedAs && roles.includes(invitedAs) ? 0 : db.$count(invitations, isInvited);
    const taken = sql`${countOthers(container, orgId, userId)} + ${held}`;
    // Someone who has a seat keeps it, even when the limit has since been lowered.
    const hasOne = userId
      ? hasRow(memberships, and(isSeated(orgId), eq(memberships.userId, userId)))
      : undefined;
    change.require(
      sql`${or(hasOne, sql`${taken} < (${seats(orgId, container)})`)}`,
      () => new AppError("LIMIT_REACHED", "FORBIDDEN", m.noSeatLeft()),
    );
  };
  return membershipRules.add({
    beforeInvite: (change, { orgId, role }, container) =>
      requireSeat(change, { orgId, role }, container),
    beforeJoin: requireSeat,
    beforeRoleChange: requireSeat,
    // Or members could take turns to ask for deletion, and a team could outgrow its seats.
    mayReturn: ({ orgId, role, userId }, container) =>
      roles.includes(role)
        ? sql`${countOthers(container, orgId, userId)} < (${seats(orgId, container)})`
        : sql`true`,
  });
}
