import { and, eq, inArray, not, sql } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { admissions } from "../auth/accounts.ts";
import { credentials } from "../auth/credentials.ts";
import { memberSince, orgFacts } from "../auth/required-steps.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import type { Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { isBeingDeleted, isMembership } from "./guards.ts";
import { admitsByInvitation } from "./invitation-service.ts";
import { mailMembersJob } from "./member-mail.ts";
import { ALL_ROLES, can } from "./permissions.ts";
import { removeOrgJob, startOverdueRemovals } from "./removal.ts";
import { invitations, lastOrgs, memberships, orgActivity } from "./schema.ts";
import { callerOrganizations } from "./session-data.ts";
import { sharedMemberships } from "./shared-memberships.ts";
import { userData } from "./user-data.ts";

const isPowerful = inArray(
  invitations.role,
  ALL_ROLES.filter((role) => can(role, "member:remove")),
);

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
  sweepSteps.add((container) => startOverdueRemovals(container)),
  admissions.add((applicant, container, change) =>
    admitsByInvitation(container, applicant, change),
  ),
  jobHandlers.add(mailMembersJob),
  jobHandlers.add(removeOrgJob),
  credentials.add({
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
  credentials.add({
    action: "invitation.sent",
    kind: "adminInvitations",
    remove: (userId, matches, { db }) => [
      db
        .delete(invitations)
        .where(and(eq(invitations.senderId, userId), isPowerful, matches(invitations.id))),
    ],
  }),
  credentials.add(sharedMemberships),
  ...userData,
];
