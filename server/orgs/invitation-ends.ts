// Ends invitations, and remembers why, so that a dead link can say so.
import { and, eq, gt, ne, notInArray, or, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import type { BatchItem } from "drizzle-orm/batch";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasOwner, isBeingDeleted } from "./guards.ts";
import { ALL_ROLES, can, rankOf, rolesUpTo } from "./permissions.ts";
import { endedInvitations, type InvitationEnd, invitations, orgActivity } from "./schema.ts";
import type { Role } from "./schema.ts";

const BELOW_ADMIN = ALL_ROLES.filter(
  (role) =>
    rankOf(role) > rankOf("ADMIN") &&
    !(["member:remove", "member:update", "invitation:create"] as const).some((it) => can(role, it)),
);

export const isUnexpired = (container: Container): SQL =>
  // The plus keeps SQLite off the index on this column.
  gt(sql`+${invitations.expiresAt}`, container.now().getTime());

/** The statements that delete the invitations which match. */
export function endInvitations(
  { db }: Container,
  where: SQL | undefined,
  reason: InvitationEnd,
): BatchItem<"sqlite">[] {
  const { tokenHash, orgId, expiresAt } = invitations;
  const ended = db
    .select({ tokenHash, orgId, reason: sql`${reason}`.as("reason"), expiresAt })
    .from(invitations)
    .where(where);
  return [db.insert(endedInvitations).select(ended), db.delete(invitations).where(where)];
}

/** The same, for those that end with something else. Nobody chose each, so each gets an entry in the activity. */
export function withdrawInvitations(
  container: Container,
  where: SQL | undefined,
  reason: "senderLeft" | "withdrawn",
): BatchItem<"sqlite">[] {
  const none = sql`null`.as("none");
  const entries = container.db
    .select({
      id: none,
      orgId: invitations.orgId,
      action:
        sql`${reason === "senderLeft" ? "invitation.sender-left" : "invitation.withdrawn"}`.as(
          "action",
        ),
      actorId: none,
      isImpersonated: sql`false`.as("is_impersonated"),
      targetId: none,
      targetEmail: invitations.email,
      actorEmail: none,
      targetUserEmail: none,
      detail: none,
      createdAt: sql`${container.now().getTime()}`.as("created_at"),
    })
    .from(invitations)
    .where(and(where, isUnexpired(container)));
  return [
    container.db.insert(orgActivity).select(entries),
    ...endInvitations(container, where, reason),
  ];
}

/**
 * Picks the invitations that end when their sender gets `role`, or goes if there is none. Otherwise an admin
 * could invite a second email of their own, and come back after being removed. Those below admin stay if
 * the sender is `actorId`, and so chose it.
 */
export function endsWithSender(
  container: Container,
  sender: { orgId: string; userId: string | SQLWrapper; role?: Role },
  actorId: string | null,
): SQL | undefined {
  const { orgId, userId, role } = sender;
  return and(
    eq(invitations.senderId, userId),
    eq(invitations.orgId, orgId),
    isUnexpired(container),
    notInArray(invitations.role, role && can(role, "invitation:create") ? rolesUpTo(role) : []),
    or(ne(invitations.senderId, actorId ?? ""), notInArray(invitations.role, BELOW_ADMIN)),
  );
}

/** Why a link that `findInvitation` does not find is dead. Null if nothing is known of it any more. */
export async function explainInvitation(
  container: Container,
  token: string,
): Promise<{ orgId: string; reason: InvitationEnd | "expired" | "closed" } | null> {
  const { db } = container;
  const { orgId } = invitations;
  const isClosed = sql`${isBeingDeleted(orgId)} or not ${hasOwner(orgId)}`;
  const stored = (where?: SQL) =>
    db
      .select({ orgId, expiresAt: invitations.expiresAt })
      .from(invitations)
      .where(and(eq(invitations.tokenHash, sha256(token)), where))
      .get();
  const [ended, kept, closed] = await Promise.all([
    db
      .select({ orgId: endedInvitations.orgId, reason: endedInvitations.reason })
      .from(endedInvitations)
      .where(eq(endedInvitations.tokenHash, sha256(token)))
      .get(),
    stored(),
    stored(sql`(${isClosed})`),
  ]);
  if (!kept) return ended ?? null;
  if (closed) return { orgId: kept.orgId, reason: "closed" };
  return kept.expiresAt <= container.now() ? { orgId: kept.orgId, reason: "expired" } : null;
}
