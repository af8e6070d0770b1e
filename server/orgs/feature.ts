import { and, eq, inArray, isNull, ne, not, type SQL, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { m } from "#messages/orgs/en.ts";
import { admissions } from "../auth/accounts.ts";
import { additions } from "../auth/additions.ts";
import { memberSince, orgFacts } from "../auth/standing.ts";
import {
  deletionChecks,
  erasers,
  erasureSteps,
  exporters,
  updateAtErasure,
} from "../auth/user-data.ts";
import { type Database, hasRow, lookUp } from "../platform/db.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { OrgActivity } from "./activity.ts";
import { lastOwner } from "./errors.ts";
import { MemberRemovedEvent } from "./events.ts";
import { hasOwner, isBeingDeleted, isMembership } from "./guards.ts";
import { InvitationService } from "./invitation-service.ts";
import { mailMembersJob } from "./member-mail.ts";
import { strandsOtherOwners } from "./owners.ts";
import { ALL_ROLES, can } from "./permissions.ts";
import { OrgRemoval, removeOrgJob } from "./removal.ts";
import { invitations, lastOrgs, memberships, orgActivity, organizations } from "./schema.ts";
import { callerOrganizations } from "./session-data.ts";

// For each batch that erases a user.
const ORGS_DELETED = 5;
const ROWS_PER_ORG = 20;
const ORGS_LEFT = 40;

const theirs = alias(memberships, "theirs");
const hasOthers = hasRow(
  memberships,
  and(eq(memberships.orgId, theirs.orgId), ne(memberships.userId, theirs.userId)),
);

const isPowerful = inArray(
  invitations.role,
  ALL_ROLES.filter((role) => can(role, "member:remove")),
);

function organizationsOf(db: Database, userId: string, where?: SQL) {
  return db
    .select({
      id: organizations.id,
      name: organizations.name,
      role: theirs.role,
      joinedAt: theirs.createdAt,
    })
    .from(theirs)
    .innerJoin(organizations, eq(organizations.id, theirs.orgId))
    .where(and(eq(theirs.userId, userId), isNull(organizations.deletedAt), where));
}

export const orgsFeature: Extension[] = [
  memberSince.add((userId, orgId, config) =>
    config.organizations.enabled
      ? lookUp(memberships.createdAt, isMembership(orgId, userId))
      : sql`null`,
  ),
  orgFacts.add({
    memberships: callerOrganizations,
    isBeingDeleted,
    lastUsed(userId, config) {
      const isStillMember = hasRow(memberships, isMembership(lastOrgs.orgId, userId));
      const orgId = lookUp(lastOrgs.orgId, and(eq(lastOrgs.userId, userId), isStillMember));
      return config.organizations.enabled ? orgId : sql`null`;
    },
  }),
  sweepExpired(invitations.expiresAt),
  sweepExpired(orgActivity.createdAt, ({ audit }) => audit.retentionDays * 24 * 3600),
  admissions.add((applicant, container, change) =>
    container.get(InvitationService).admits(applicant, change),
  ),
  jobHandlers.add(mailMembersJob),
  jobHandlers.add(removeOrgJob),
  additions.add({
    action: "invitation.sent",
    kind: "invitations",
    async list(userId, matches, { db }) {
      const isListed = and(
        eq(invitations.senderId, userId),
        not(isPowerful),
        matches(invitations.id),
      );
      const rows = await db.select().from(invitations).where(isListed).limit(100);
      return rows.map(({ id, email, createdAt }) => ({
        ref: id,
        label: m.invitationTo({ email }),
        createdAt,
      }));
    },
    remove: (userId, matches, { db }) => [
      db.delete(invitations).where(and(eq(invitations.senderId, userId), matches(invitations.id))),
    ],
  }),
  // Sending one causes no security email, and whoever accepts it can remove members.
  additions.add({
    action: "invitation.sent",
    kind: "adminInvitations",
    remove: (userId, matches, { db }) => [
      db
        .delete(invitations)
        .where(and(eq(invitations.senderId, userId), isPowerful, matches(invitations.id))),
    ],
  }),
  exporters.add(["organizations", ({ id }, { db }) => organizationsOf(db, id)]),
  exporters.add([
    "organizationActivity",
    ({ id }, container) => container.get(OrgActivity).exportInPages(id),
  ]),
  exporters.add([
    "invitations",
    (account, container) => container.get(InvitationService).export(account),
  ]),

  deletionChecks.add((change, { id }, container) => {
    const { db, config } = container;
    // Switched off, there would be no page on which to hand an organisation over.
    if (!config.organizations.enabled) return;
    const leftOwnerless = organizationsOf(db, id, and(hasOthers, not(hasOwner(theirs.orgId, id))));
    const leftShutOut = organizationsOf(db, id, strandsOtherOwners(container, theirs.orgId, id));
    change.require(sql`not exists ${leftOwnerless}`, async () =>
      lastOwner((await leftOwnerless)[0]?.name ?? m.anOrganisation()),
    );
    change.require(sql`not exists ${leftShutOut}`, async () => {
      const orgName = (await leftShutOut)[0]?.name ?? m.anOrganisation();
      return lastOwner(orgName, m.otherOwnersLackTwoFactor({ orgName }));
    });
  }),

  erasureSteps.add(async (change, { id }, container) => {
    const { db } = container;
    const [alone, shared] = await Promise.all([
      organizationsOf(db, id, not(hasOthers)).limit(ORGS_DELETED + 1),
      organizationsOf(db, id, hasOthers).limit(ORGS_LEFT + 1),
    ]);
    for (const org of alone.slice(0, ORGS_DELETED))
      await container.get(OrgRemoval).start(change, org.id, ROWS_PER_ORG);
    for (const { id: orgId } of shared.slice(0, ORGS_LEFT)) {
      change
        .add(db.delete(memberships).where(isMembership(orgId, id)))
        .emit(new MemberRemovedEvent({ orgId, userId: id }));
      container.get(OrgActivity).record(change, { orgId, userId: null }, "member.erased");
    }
    return alone.length <= ORGS_DELETED && shared.length <= ORGS_LEFT;
  }),
  updateAtErasure(orgActivity, { targetEmail: null }, ({ email }) =>
    eq(orgActivity.targetEmail, email),
  ),
  erasers.add((change, { email, emailVerifiedAt }, { db }) => {
    // If the email was never proved to be theirs, its invitations may be for someone else.
    if (emailVerifiedAt) change.add(db.delete(invitations).where(eq(invitations.email, email)));
  }),
];
