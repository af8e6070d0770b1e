// The writes by which someone joins, changes role or goes. The caller checks who may ask for them.
import { and, eq, not, or, sql } from "drizzle-orm";
import type { AccountDeletionCancelledEvent } from "../account/events.ts";
import { AuditLog } from "../auth/audit.ts";
import { identities, sessions } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, isTrueInD1, lookUp } from "../platform/db.ts";
import { OrgActivity } from "./activity.ts";
import { alreadyMember } from "./errors.ts";
import { MemberJoinedEvent, MemberRemovedEvent, MemberRoleChangedEvent } from "./events.ts";
import { hasOwner, isMembership } from "./guards.ts";
import { endInvitations, endsWithSender, withdrawInvitations } from "./invitation-ends.ts";
import { applyRules, membershipRules } from "./membership-rules.ts";
import { requireRoomToJoin } from "./quotas.ts";
import { invitations, memberships, organizations, type Role } from "./schema.ts";

export async function addMembership(
  container: Container,
  change: Change,
  { invitedAs, ...member }: { orgId: string; userId: string; role: Role; invitedAs?: Role | null },
  orgName: string,
): Promise<void> {
  const { orgId, userId, role } = member;
  requireRoomToJoin(container, change, userId);
  change.require(not(hasRow(memberships, isMembership(orgId, userId))), alreadyMember);
  await applyRules("beforeJoin", change, { ...member, invitedAs }, container);
  container.get(OrgActivity).record(change, member, "member.joined", { detail: role });
  container.get(AuditLog).record(change, userId, "member.joined", orgName);
  change
    .add(container.db.insert(memberships).values({ ...member, createdAt: container.now() }))
    .emit(new MemberJoinedEvent(member));
}

/** `actorId` is null if no user asked for it. */
export async function setMembershipRole(
  container: Container,
  change: Change,
  member: { orgId: string; userId: string; role: Role },
  actorId: string | null = null,
): Promise<void> {
  const { orgId, userId, role } = member;
  await applyRules("beforeRoleChange", change, member, container);
  change.add(container.db.update(memberships).set({ role }).where(isMembership(orgId, userId)));
  change.add(
    ...withdrawInvitations(container, endsWithSender(container, member, actorId), "senderLeft"),
  );
  change.emit(new MemberRoleChangedEvent(member));
}

/** `removerId` is null if no user asked for it. */
export async function deleteMembership(
  container: Container,
  change: Change,
  member: { orgId: string; userId: string },
  removerId: string | null,
): Promise<void> {
  const { orgId, userId } = member;
  await applyRules("beforeRemove", change, { orgId, userId, removerId }, container);
  // They may have moved to an email that was invited, and would walk back in.
  const theirEmail = lookUp(identities.email, eq(identities.id, userId));
  change
    .add(
      container.db.delete(memberships).where(isMembership(orgId, userId)),
      container.db
        .update(sessions)
        .set({ currentOrgId: null })
        .where(and(eq(sessions.userId, userId), eq(sessions.currentOrgId, orgId))),
      ...endInvitations(
        container,
        and(eq(invitations.orgId, orgId), eq(invitations.email, theirEmail)),
        "withdrawn",
      ),
      ...withdrawInvitations(
        container,
        endsWithSender(container, { orgId, userId }, removerId),
        "senderLeft",
      ),
    )
    .emit(new MemberRemovedEvent({ orgId, userId }));
}

/** Takes a returning user out of each organisation that has given their seat away. Its last owner stays. */
export async function reclaimSeats(
  { userId }: AccountDeletionCancelledEvent,
  container: Container,
): Promise<void> {
  const rules = container.runtime.all(membershipRules).flatMap((it) => it.mayReturn ?? []);
  if (rules.length === 0) return;
  const joined = await container.db
    .select({ orgId: memberships.orgId, role: memberships.role, orgName: organizations.name })
    .from(memberships)
    .innerJoin(organizations, eq(organizations.id, memberships.orgId))
    .where(eq(memberships.userId, userId));
  async function reclaim({ orgId, role, orgName }: (typeof joined)[number]) {
    const mustGo = sql`${and(
      hasRow(memberships, and(isMembership(orgId, userId), eq(memberships.role, role))),
      or(...rules.map((rule) => sql`(${rule({ orgId, userId, role }, container)}) is not true`)),
      hasOwner(orgId, userId),
    )}`;
    if (!(await isTrueInD1(container.db, mustGo))) return;
    const change = new Change(container).onlyIf(mustGo);
    await deleteMembership(container, change, { orgId, userId }, null);
    container.get(OrgActivity).record(change, { orgId, userId }, "member.lost-seat");
    container.get(AuditLog).record(change, userId, "member.removed", orgName);
    await change.commit();
  }
  await Promise.all(joined.map(reclaim));
}
