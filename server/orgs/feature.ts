import { and, eq, inArray, not, type SQL } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { AccountDeletionCancelledEvent } from "../account/events.ts";
import { admissions } from "../auth/accounts.ts";
import { credentials, type CredentialType } from "../auth/credentials.ts";
import { tenancy } from "../auth/tenancy.ts";
import { on } from "../platform/events.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { isUnexpired, withdrawInvitations } from "./invitation-ends.ts";
import { admitsByInvitation } from "./invitation-service.ts";
import { mailMembersJob } from "./member-mail.ts";
import { ALL_ROLES, can } from "./permissions.ts";
import { removeOrgJob, startOverdueRemovals } from "./removal.ts";
import { reclaimSeats } from "./roster.ts";
import { orgRouters } from "./router.ts";
import { endedInvitations, invitations, orgActivity } from "./schema.ts";
import { sessionOrganizations } from "./session-data.ts";
import { sharedMemberships } from "./shared-memberships.ts";
import { describeTenancy } from "./tenancy.ts";
import { userData } from "./user-data.ts";

const isPowerful = inArray(
  invitations.role,
  ALL_ROLES.filter((role) => can(role, "member:remove")),
);

function listSent(where: SQL): CredentialType["list"] {
  return async (userId, matches, container) => {
    const isListed = and(
      eq(invitations.senderId, userId),
      where,
      isUnexpired(container),
      matches(invitations.id),
    );
    const rows = await container.db.select().from(invitations).where(isListed).limit(100);
    return rows.map(({ id, email, createdAt }) => ({
      ref: id,
      label: m.invitationTo({ email }),
      createdAt,
    }));
  };
}

const extensions: Extension[] = [
  tenancy.add(describeTenancy),
  // Kept for a while, so that an admin can send one again, and its link can say why it is dead.
  ...[invitations, endedInvitations].map((it) => sweepExpired(it.expiresAt, () => 30 * 24 * 3600)),
  sweepExpired(orgActivity.createdAt, ({ audit }) => audit.retentionDays * 24 * 3600),
  sweepSteps.add((container) => startOverdueRemovals(container)),
  admissions.add((applicant, container, change) =>
    admitsByInvitation(container, applicant, change),
  ),
  jobHandlers.add(mailMembersJob),
  jobHandlers.add(removeOrgJob),
  on(AccountDeletionCancelledEvent, reclaimSeats),
  credentials.add({
    action: "invitation.sent",
    kind: "invitations",
    list: listSent(not(isPowerful)),
    remove: (userId, matches, container) =>
      withdrawInvitations(
        container,
        and(eq(invitations.senderId, userId), matches(invitations.id)),
        "withdrawn",
      ),
  }),
  // Sending one causes no security email, and whoever accepts it can remove members.
  credentials.add({
    action: "admin-invitation.sent",
    kind: "adminInvitations",
    list: listSent(isPowerful),
    remove: (userId, matches, container) =>
      withdrawInvitations(
        container,
        and(eq(invitations.senderId, userId), isPowerful, matches(invitations.id)),
        "withdrawn",
      ),
  }),
  credentials.add(sharedMemberships),
  ...userData,
];

export const orgsFeature = defineFeature((config) => ({
  routers: whenEnabled(config.organizations, orgRouters),
  extensions,
  sessionData: { top: { organizations: sessionOrganizations(config) } },
}));
