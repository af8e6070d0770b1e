// Deleting only marks the organisation, which every guard checks. So restoring has nothing to rebuild.
import { and, eq, isNotNull, isNull, ne, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { requireDeletable } from "../account/cascade/cascade.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { NOTICES } from "../auth/notices.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { isWithinLimit } from "../auth/sessions/org-limit.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { isAfter, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { Quotas } from "../platform/quota.ts";
import { OrgActivity } from "./activity.ts";
import { OrgDeletionRequestedEvent, OrgRestoredEvent } from "./events.ts";
import { changeByMember, type Member, requirePermission, requiresTwoFactor } from "./guards.ts";
import { mailMembers } from "./member-mail.ts";
import { requireRoomToCreate } from "./quotas.ts";
import { memberships, organizations, RESTORE_DAYS } from "./schema.ts";

/**
 * Runs in the Change that deletes an organisation, or that starts deleting its only member's account.
 * It can reject that with `change.require`.
 */
export const orgDeletionChecks = new ExtensionPoint<
  (change: Change, org: { id: string; name: string }, container: Container) => Promise<void> | void
>();

const isOwner = eq(memberships.role, "OWNER");
const noSuchOrganisation = () => missing(m.noSuchOrganisation());

function isRestorable(container: Container): SQL {
  // The plus keeps SQLite off the index on this column.
  return sql`+${organizations.eraseAt} > ${container.now().getTime()}`;
}

/** Picks the organisations that are in use, or can still be restored. */
export function isKept(container: Container): SQL {
  return sql`(${isNull(organizations.deletedAt)} or ${isRestorable(container)})`;
}

/** Unlike `isMembership`, it also picks the row of a deleted organisation. */
export function isMembershipRow(orgId: string, userId: string | SQLWrapper): SQL | undefined {
  return and(eq(memberships.orgId, orgId), eq(memberships.userId, userId));
}

export async function deleteOrg(container: Container, member: Member): Promise<void> {
  const { orgId, orgName, userId } = member;
  await requireDeletable(container, organizations, orgId);
  const eraseAt = container.inSeconds(RESTORE_DAYS * 24 * 3600);
  const change = changeByMember(container, member);
  for (const check of container.runtime.all(orgDeletionChecks))
    await check(change, { id: orgId, name: orgName }, container);
  container.get(Quotas).takeHourly(change, NOTICES, userId);
  change.add(
    container.db
      .update(organizations)
      .set({ deletedAt: container.now(), eraseAt })
      .where(eq(organizations.id, orgId)),
  );
  const isOther = ne(memberships.role, "OWNER");
  mailMembers(container, change, { email: "restorable", orgId, orgName }, isOwner);
  mailMembers(container, change, { email: "deleted", orgId, orgName }, isOther);
  container.get(AuditLog).record(change, userId, "org.deleted", orgName);
  container.get(OrgActivity).record(change, member, "org.deleted");
  await change
    .emit(new OrgDeletionRequestedEvent({ orgId, userId, eraseAt: eraseAt.toISOString() }))
    .commit();
}

/** Those that the user can restore. */
export async function listDeletedOrgs(
  container: Container,
  session: CheckedCaller,
  { cursor, limit }: PageRequest,
): Promise<Page<{ id: string; name: string; eraseAt: string }>> {
  const { id, name, eraseAt } = organizations;
  const isTheirs = and(
    eq(memberships.userId, session.userId),
    isOwner,
    isWithinLimit(session, memberships.orgId),
  );
  const rows = await container.db
    .select({ id, name, eraseAt })
    .from(memberships)
    .innerJoin(organizations, eq(id, memberships.orgId))
    .where(and(isTheirs, isRestorable(container), isAfter(memberships.orgId, cursor)))
    .orderBy(memberships.orgId)
    .limit(limit + 1);
  const items = rows.map((row) => ({ ...row, eraseAt: row.eraseAt!.toISOString() }));
  return toPage(items, limit, (org) => org.id);
}

/** It cannot ask for the organisation's own login, which ended with the deletion. */
export async function restoreOrg(
  container: Container,
  session: CheckedCaller,
  orgId: string,
): Promise<void> {
  const { userId } = session;
  const orgName = await requireOwner(container, session, orgId);
  const isTheOne = eq(organizations.id, orgId);
  const change = changeBy(container, session)
    .require(hasRow(organizations, and(isTheOne, isKept(container))), noSuchOrganisation)
    .onlyIf(hasRow(organizations, and(isTheOne, isNotNull(organizations.deletedAt))))
    .require(hasRow(memberships, and(isMembershipRow(orgId, userId), isOwner)), noSuchOrganisation);
  requireRoomToCreate(container, change, userId);
  change.add(
    container.db.update(organizations).set({ deletedAt: null, eraseAt: null }).where(isTheOne),
  );
  // It needs a deletion first, and those are counted against the quota of emails.
  mailMembers(container, change, { email: "restored", orgId, orgName });
  container.get(AuditLog).record(change, userId, "org.restored", orgName);
  container.get(OrgActivity).record(change, { orgId, userId }, "org.restored");
  await change.emit(new OrgRestoredEvent({ orgId, userId })).commit();
}

/** In place of `orgProcedure`, to which a deleted organisation does not exist. Gives its name. */
async function requireOwner(
  container: Container,
  session: CheckedCaller,
  orgId: string,
): Promise<string> {
  const [org] = await container.db
    .select({
      name: organizations.name,
      role: memberships.role,
      isRequired: sql`${requiresTwoFactor(orgId)}`.mapWith(Boolean),
    })
    .from(memberships)
    .innerJoin(organizations, eq(organizations.id, memberships.orgId))
    .where(and(isMembershipRow(orgId, session.userId), isKept(container)));
  if (!org) throw noSuchOrganisation();
  if (org.role !== "OWNER") throw forbidden(m.roleTooLow());
  requirePermission(
    container,
    { ...org, id: orgId, requiresTwoFactor: org.isRequired || undefined },
    "org:delete",
    {
      meetsTwoFactor: session.meetsTwoFactor,
      hasIt: session.hasSecondFactor,
      isImpersonation: !!session.actorId,
    },
  );
  return org.name;
}
