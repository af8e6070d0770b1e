// What organisations add to the export, the deletion and the erasure of an account.
import { and, eq, isNull, ne, not, or, sql, type SQL } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { m } from "#messages/orgs/en.ts";
import { LISTENERS_WAIT_SECONDS, waitForListeners } from "../account/erasure.ts";
import { earlierEmails } from "../account/schema.ts";
import {
  deletionChecks,
  erasers,
  exporters,
  inBatches,
  notExported,
  updateAtErasure,
} from "../auth/user-data.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import type { Extension } from "../platform/extensions.ts";
import { OrgActivity } from "./activity.ts";
import { isKept, isMembershipRow, orgDeletionChecks } from "./deletion.ts";
import { lastOwner } from "./errors.ts";
import { MemberRemovedEvent, OrgDeletionRequestedEvent } from "./events.ts";
import { hasOwner } from "./guards.ts";
import { exportInvitations } from "./invitation-service.ts";
import { strandsOtherOwners } from "./owners.ts";
import { startRemoval } from "./removal.ts";
import { invitations, lastOrgs, memberships, orgActivity, organizations } from "./schema.ts";

// For each batch that erases a user.
const ORGS_ERASED = 5;
const ORGS_LEFT = 40;

const theirs = alias(memberships, "theirs");
const hasOthers = hasRow(
  memberships,
  and(eq(memberships.orgId, theirs.orgId), ne(memberships.userId, theirs.userId)),
);

/** With the deleted ones that can still be restored. */
function organizationsOf(container: Container, userId: string, where?: SQL) {
  const { id, name, eraseAt } = organizations;
  return container.db
    .select({ id, name, role: theirs.role, joinedAt: theirs.createdAt, eraseAt })
    .from(theirs)
    .innerJoin(organizations, eq(id, theirs.orgId))
    .where(and(eq(theirs.userId, userId), isKept(container), where));
}

/** The organisations in use that have no other member. */
export async function listErasedWith(userId: string, container: Container) {
  const isTheirsAlone = and(isNull(organizations.deletedAt), not(hasOthers));
  return (await organizationsOf(container, userId, isTheirsAlone)).map(({ name }) => ({
    action: "org.sole",
    label: m.soleOrgNamed({ name }),
  }));
}

/** An email that they have left may be someone else's since, so only the entries from before count. */
function isEntryForEmailOf({ id, email }: { id: string; email: string }): SQL | undefined {
  const earlier = sql`select entry.id from ${earlierEmails} cross join ${orgActivity} as entry
    where ${earlierEmails.userId} = ${id} and entry.target_email = ${earlierEmails.email}
      and +entry.created_at <= ${earlierEmails.leftAt}`;
  return or(eq(orgActivity.targetEmail, email), sql`${orgActivity.id} in (${earlier})`);
}

export const userData: Extension[] = [
  exporters.add(["organizations", ({ id }, container) => organizationsOf(container, id)]),
  exporters.add([
    "organizationActivity",
    ({ id }, container) => container.get(OrgActivity).exportInPages(id),
  ]),
  exporters.add(["invitations", (account, container) => exportInvitations(container, account)]),
  // It only points at one of `organizations`.
  notExported(lastOrgs),

  deletionChecks.add((change, { id }, container) => {
    // Switched off, there would be no page on which to hand an organisation over.
    if (!container.config.organizations.enabled) return;
    const inUse = (where?: SQL) =>
      organizationsOf(container, id, and(isNull(organizations.deletedAt), where));
    const leftOwnerless = inUse(and(hasOthers, not(hasOwner(theirs.orgId, id))));
    const leftShutOut = inUse(strandsOtherOwners(container, theirs.orgId, id));
    change.require(sql`not exists ${leftOwnerless}`, async () =>
      lastOwner((await leftOwnerless)[0]?.name ?? m.anOrganisation()),
    );
    change.require(sql`not exists ${leftShutOut}`, async () => {
      const orgName = (await leftShutOut)[0]?.name ?? m.anOrganisation();
      return lastOwner(orgName, m.otherOwnersLackTwoFactor({ orgName }));
    });
  }),
  deletionChecks.add(async (change, { id }, container) => {
    const checks = container.runtime.all(orgDeletionChecks);
    if (checks.length === 0) return;
    const isTheirsAlone = and(isNull(organizations.deletedAt), not(hasOthers));
    for (const org of await organizationsOf(container, id, isTheirsAlone))
      for (const check of checks) await check(change, org, container);
  }),

  erasers.add(
    inBatches(async (change, { id }, container) => {
      const activity = container.get(OrgActivity);
      const [alone, shared, isForgotten] = await Promise.all([
        organizationsOf(container, id, not(hasOthers)).limit(ORGS_ERASED + 1),
        organizationsOf(container, id, hasOthers).limit(ORGS_LEFT + 1),
        activity.forget(change, id),
      ]);
      const eraseAt = container.inSeconds(LISTENERS_WAIT_SECONDS).toISOString();
      for (const org of alone.slice(0, ORGS_ERASED)) {
        const closed = new OrgDeletionRequestedEvent({ orgId: org.id, userId: id, eraseAt });
        if (!org.eraseAt) change.emit(closed);
        startRemoval(container, change, org.id, waitForListeners(container, closed));
      }
      for (const { id: orgId } of shared.slice(0, ORGS_LEFT)) {
        change
          .add(container.db.delete(memberships).where(isMembershipRow(orgId, id)))
          .emit(new MemberRemovedEvent({ orgId, userId: id }));
        activity.record(change, { orgId, userId: null }, "member.erased");
      }
      return isForgotten && alone.length <= ORGS_ERASED && shared.length <= ORGS_LEFT;
    }),
  ),
  updateAtErasure(orgActivity, { targetEmail: null }, isEntryForEmailOf),
  erasers.add((change, { email, emailVerifiedAt }, { db }) => {
    // If the email was never proved to be theirs, its invitations may be for someone else.
    if (emailVerifiedAt) change.add(db.delete(invitations).where(eq(invitations.email, email)));
  }),
];
