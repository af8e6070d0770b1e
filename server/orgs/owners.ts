// Who owns an organisation, and who hears when that changes.
import { and, eq, ne, not, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { NOTICES, type Recipient, SecurityNotices } from "../auth/notices.ts";
import { identities, isActiveAccount } from "../auth/schema.ts";
import type { Caller } from "../auth/sessions/caller.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import type { Content } from "../platform/email/email.ts";
import { forbidden, invalidInput, missing } from "../platform/errors.ts";
import { Quotas } from "../platform/quota.ts";
import { OrgActivity } from "./activity.ts";
import { decideOffer, readListing } from "./admission.ts";
import { isKept, isMembershipRow } from "./deletion.ts";
import { aboutOrg, newOwnerEmail } from "./emails.ts";
import { lastOwner } from "./errors.ts";
import { MemberJoinedEvent, MemberRoleChangedEvent } from "./events.ts";
import { mustEnrol } from "./guards.ts";
import { applyRules } from "./membership-rules.ts";
import { memberships, organizations } from "./schema.ts";

function isOwnerOf(orgId: string | SQLWrapper): SQL | undefined {
  return and(sql`${memberships.orgId} = ${orgId}`, eq(memberships.role, "OWNER"));
}

function hasAbleOwner(orgId: string | SQLWrapper): SQL {
  return hasRow(memberships, and(isOwnerOf(orgId), isActiveAccount(memberships.userId)));
}

/** The condition that `userId` is the only one of several owners whom no two-factor rule shuts out. */
export function strandsOtherOwners(
  container: Container,
  orgId: string | SQLWrapper,
  userId: string,
): SQL {
  const canManage = not(mustEnrol(container, orgId, memberships.userId));
  const isOther = and(isOwnerOf(orgId), ne(memberships.userId, userId));
  return sql`${and(
    hasRow(memberships, and(isOwnerOf(orgId), eq(memberships.userId, userId), canManage)),
    hasRow(memberships, isOther),
    not(hasRow(memberships, and(isOther, canManage))),
  )}`;
}

/** Add it before the write. An owner who is shut out could neither hand the organisation over nor leave it. */
export function promoteToOwner(
  container: Container,
  change: Change,
  orgId: string,
  userId: string,
  owners: Owner[],
): void {
  change.require(not(mustEnrol(container, orgId, userId)), () =>
    forbidden(m.ownerNeedsTwoFactor()),
  );
  announceToOwners(container, change, orgId, userId, owners);
}

/** Add it before `userId` stops being an owner. If they can manage it now, another owner must be able to. */
export function requireSuccessor(
  container: Container,
  change: Change,
  org: { orgId: string; orgName: string },
  userId: string,
): void {
  const { orgId, orgName } = org;
  change.require(not(strandsOtherOwners(container, orgId, userId)), () =>
    lastOwner(orgName, m.otherOwnersLackTwoFactor({ orgName })),
  );
}

/** Tells the other owners, banned ones too, that `userId` is becoming one, unless they are one already. */
export function announceToOwners(
  container: Container,
  change: Change,
  orgId: string,
  userId: string,
  owners: Owner[],
): void {
  if (owners.length === 0 || owners.some((owner) => owner.userId === userId)) return;
  // Counted for the organisation, or one owner could use up another's quota.
  container.get(Quotas).takeHourly(change, NOTICES, orgId);
  tellOwners(container, change, owners, () => newOwnerEmail(orgId));
}

/** `orgName` is null for an email that was never verified, since that may be a stranger's. */
type Owner = Recipient & { orgName?: string | null };

export async function listOwners(container: Container, orgId: string): Promise<Owner[]> {
  const orgName = sql<
    string | null
  >`iif(${identities.emailVerifiedAt} is null, null, ${organizations.name})`;
  return container.db
    .select({ userId: identities.id, email: identities.email, orgName })
    .from(memberships)
    .innerJoin(identities, eq(identities.id, memberships.userId))
    .innerJoin(organizations, eq(organizations.id, memberships.orgId))
    .where(isOwnerOf(orgId));
}

/**
 * Sends each a security email, which names the organisation and counts against no quota.
 * @public
 */
export function tellOwners(
  container: Container,
  change: Change,
  owners: Owner[],
  content: Content,
): void {
  for (const { orgName, ...owner } of owners) {
    const named =
      typeof content === "function"
        ? () => aboutOrg(content(), orgName)
        : aboutOrg(content, orgName);
    container.get(SecurityNotices).send(change, owner, named, { isExempt: true });
  }
}

/** The user's organisations in which every owner is banned or leaving. */
export function listStranded(
  container: Container,
  userId: string,
): Promise<{ id: string; name: string }[]> {
  const theirs = container.db
    .select({ id: memberships.orgId })
    .from(memberships)
    .where(eq(memberships.userId, userId));
  return container.db
    .select({ id: organizations.id, name: organizations.name })
    .from(organizations)
    .where(
      and(
        sql`${organizations.id} in ${theirs}`,
        isKept(container),
        not(hasAbleOwner(organizations.id)),
      ),
    );
}

/** An admin's rescue of a stranded organisation. If it is deleted, the new owner can restore it. */
export async function appointOwner(
  container: Container,
  admin: Caller,
  orgId: string,
  email: string,
): Promise<void> {
  const hasEmail = eq(identities.email, email);
  const [account, org, rowsOfTheirs] = await Promise.all([
    container.get(Accounts).find(sql`${hasEmail} and ${isActiveAccount(identities.id)}`),
    container.db
      .select()
      .from(organizations)
      .where(and(eq(organizations.id, orgId), isKept(container)))
      .get(),
    container.db.$count(memberships, isMembershipRow(orgId, lookUp(identities.id, hasEmail))),
  ]);
  if (!account?.emailVerifiedAt)
    throw invalidInput({
      email: [m.nameAnAbleAccount()],
    });
  if (account.id === admin.userId) throw forbidden(m.cannotAppointYourself());
  if (!org) throw missing(m.noSuchOrganisation());
  const member = { orgId, userId: account.id, role: "OWNER" as const };
  const wasMember = rowsOfTheirs > 0;

  const change = changeBy(container, admin).require(not(hasAbleOwner(orgId)), () =>
    forbidden(m.hasAnOwner()),
  );
  const [listing, owners] = await Promise.all([
    readListing(container, change, { ...member, email }),
    listOwners(container, orgId),
  ]);
  decideOffer(listing, "OWNER");
  promoteToOwner(container, change, orgId, account.id, owners);
  await applyRules(wasMember ? "beforeRoleChange" : "beforeJoin", change, member, container);
  container
    .get(OrgActivity)
    .record(change, { orgId, userId: null }, "owner.appointed", { targetId: account.id });
  change
    .add(
      container.db
        .insert(memberships)
        .values({ ...member, createdAt: container.now() })
        .onConflictDoUpdate({
          target: [memberships.orgId, memberships.userId],
          set: { role: "OWNER" },
        }),
    )
    .emit(wasMember ? new MemberRoleChangedEvent(member) : new MemberJoinedEvent(member));
  container.get(AuditLog).recordBy(change, admin.userId, {
    userId: account.id,
    action: "admin.made-owner",
    detail: org.name,
  });
  await change.commit();
}
