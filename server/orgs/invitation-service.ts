import { and, eq, getTableColumns, gt, isNull, not, or, type SQL } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { type Account, Accounts, type Applicant } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidInviteCode, invalidLink } from "../auth/errors.ts";
import { mailLimits } from "../auth/links/tokens.ts";
import { markVerified } from "../auth/links/verification.ts";
import { noteUndoable } from "../auth/recovery/undo-log.ts";
import { identities } from "../auth/schema.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { isAfter, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { Throttle } from "../platform/throttle.ts";
import { OrgActivity } from "./activity.ts";
import { decideOffer, readListing } from "./admission.ts";
import { invitationEmail } from "./emails.ts";
import { alreadyMember } from "./errors.ts";
import { InvitationCreatedEvent } from "./events.ts";
import {
  changeByMember,
  hasOwner,
  isBeingDeleted,
  isMembership,
  type Member,
  requireGrantable,
} from "./guards.ts";
import { endInvitations } from "./invitation-ends.ts";
import { applyRules } from "./membership-rules.ts";
import { setCurrentOrg } from "./org-service.ts";
import { announceToOwners, listOwners } from "./owners.ts";
import { addMembership } from "./roster.ts";
import { invitations, memberships, organizations, type Role } from "./schema.ts";

const LIFE_DAYS = 7;

// Or someone who expects a ban could invite a second email of their own.
const senderIsNotBanned = hasRow(
  identities,
  and(eq(identities.id, invitations.senderId), not(identities.isBanned)),
);

const noSuchInvitation = () => missing(m.noSuchInvitation());

export interface Invitation {
  id: string;
  email: string;
  role: Role;
  expiresAt: string;
}

/** Whether an invited person who has no account needs `REGISTRATION_INVITE_CODE` as well. */
export function needsInviteCode(container: Container): boolean {
  const { invitationsReplaceInviteCode } = container.config.organizations;
  return !!container.settings.REGISTRATION_INVITE_CODE && !invitationsReplaceInviteCode;
}

/** Inviting an email again replaces its invitation. With `replaces`, that one must still be there. */
export async function createInvitation(
  container: Container,
  sender: Member & { email: string },
  email: string,
  role: Role,
  replaces?: string,
): Promise<Invitation> {
  const { orgId, orgName, userId } = sender;
  requireGrantable(sender, role);
  const token = randomToken();
  const invitation = {
    id: crypto.randomUUID(),
    email,
    role,
    expiresAt: container.inSeconds(LIFE_DAYS * 24 * 3600),
  };
  const inviteeId = lookUp(identities.id, eq(identities.email, email));
  const isMember = hasRow(
    memberships,
    and(eq(memberships.orgId, orgId), eq(memberships.userId, inviteeId)),
  );
  const isEarlier = and(eq(invitations.orgId, orgId), eq(invitations.email, email));

  const change = changeByMember(container, sender);
  if (replaces)
    change.require(
      hasRow(invitations, and(isEarlier, eq(invitations.id, replaces))),
      noSuchInvitation,
    );
  change.require(not(isMember), alreadyMember);
  decideOffer(await readListing(container, change, { orgId, userId: inviteeId, email }), role);
  const throttle = container.get(Throttle);
  throttle.take(change, [
    throttle.limit("invitationsPerUser", userId),
    ...mailLimits(container, "invitation", email),
  ]);
  change.add(...endInvitations(container, isEarlier, "replaced"));
  await applyRules("beforeInvite", change, { orgId, email, role, senderId: userId }, container);
  change.add(
    container.db.insert(invitations).values({
      ...invitation,
      orgId,
      senderId: userId,
      tokenHash: sha256(token),
      createdAt: container.now(),
    }),
  );
  container.get(Mailer).send(change, { email, senderId: userId }, () =>
    invitationEmail({
      sender: sender.email,
      orgName,
      role,
      token,
      days: LIFE_DAYS,
      needsInviteCode: needsInviteCode(container),
    }),
  );
  container.get(AuditLog).record(change, userId, "invitation.sent", orgName);
  container
    .get(OrgActivity)
    .record(change, sender, "invitation.sent", { targetEmail: email, detail: role });
  noteUndoable(container, change, userId, "invitation.sent", invitation.id);
  await change
    .emit(new InvitationCreatedEvent({ orgId, userId, invitationId: invitation.id }))
    .commit();
  return { ...invitation, expiresAt: invitation.expiresAt.toISOString() };
}

export async function listInvitations(
  container: Container,
  orgId: string,
  { cursor, limit, includeExpired }: PageRequest & { includeExpired?: boolean },
): Promise<Page<Invitation>> {
  const { id, email, role, expiresAt } = invitations;
  const rows = await container.db
    .select({ id, email, role, expiresAt })
    .from(invitations)
    .where(
      and(
        eq(invitations.orgId, orgId),
        isAfter(email, cursor),
        includeExpired ? undefined : isPending(container),
      ),
    )
    .orderBy(email)
    .limit(limit + 1);
  return toPage(
    rows.map((row) => ({ ...row, expiresAt: row.expiresAt.toISOString() })),
    limit,
    (it) => it.email,
  );
}

/** Those that the user sent and, once the email is proved to be theirs, received. */
export function exportInvitations(
  container: Container,
  { id, email, emailVerifiedAt }: Account,
): Promise<unknown> {
  const { tokenHash: _tokenHash, ...columns } = getTableColumns(invitations);
  const isReceived = emailVerifiedAt ? eq(invitations.email, email) : undefined;
  return container.db
    .select(columns)
    .from(invitations)
    .where(or(eq(invitations.senderId, id), isReceived));
}

export async function cancelInvitation(
  container: Container,
  member: Member,
  invitationId: string,
): Promise<void> {
  const isTheOne = and(eq(invitations.id, invitationId), eq(invitations.orgId, member.orgId));
  const change = changeByMember(container, member).require(
    hasRow(invitations, isTheOne),
    noSuchInvitation,
  );
  const targetEmail = lookUp(invitations.email, isTheOne);
  container.get(OrgActivity).record(change, member, "invitation.cancelled", { targetEmail });
  change.add(...endInvitations(container, isTheOne, "cancelled"));
  container.get(AuditLog).record(change, member.userId, "invitation.cancelled", member.orgName);
  await change.commit();
}

export async function findInvitation(container: Container, token: string) {
  const { orgId, email, role } = invitations;
  const [invitation] = await container.db
    .select({ orgId, orgName: organizations.name, slug: organizations.slug, email, role })
    .from(invitations)
    .innerJoin(organizations, eq(organizations.id, orgId))
    .where(and(hasToken(container, token), hasOwner(orgId)));
  return invitation ?? null;
}

export async function acceptInvitation(
  container: Container,
  session: CheckedCaller,
  token: string,
  { switchTo = false } = {},
): Promise<{ orgId: string; slug: string; role: Role }> {
  const { userId } = session;
  const invitedTo = lookUp(invitations.orgId, eq(invitations.tokenHash, sha256(token)));
  const change = changeSpending(container, session, token);
  const [{ orgId, orgName, slug, ...invitation }, listing, member, account] = await Promise.all([
    requireOwnInvitation(container, session, token),
    readListing(container, change, { orgId: invitedTo, userId, email: session.email }),
    container.db.select().from(memberships).where(isMembership(invitedTo, userId)).get(),
    container.get(Accounts).require(userId),
  ]);
  // After the check of the listing, which finds the organisation by the invitation.
  change.add(...endInvitations(container, hasToken(container, token), "accepted"));
  if (switchTo) setCurrentOrg(container, change, session, orgId);
  // A member can move to an email that was invited. Only `member.updateRole` changes a role.
  if (member) {
    await change.commit();
    return { orgId, slug, role: member.role };
  }
  const role = decideOffer(listing, invitation.role);
  if (role === "OWNER")
    announceToOwners(container, change, orgId, userId, await listOwners(container, orgId));
  change.require(hasOwner(orgId), invalidLink);
  await addMembership(
    container,
    change,
    { orgId, userId, role, invitedAs: invitation.role },
    orgName,
  );
  // The token was sent to this email.
  if (account.email === session.email) markVerified(container, change, account);
  await change.commit();
  return { orgId, slug, role };
}

export async function declineInvitation(
  container: Container,
  session: CheckedCaller,
  token: string,
): Promise<void> {
  const { orgId, orgName } = await requireOwnInvitation(container, session, token);
  const change = changeSpending(container, session, token);
  change.add(...endInvitations(container, hasToken(container, token), "declined"));
  container
    .get(OrgActivity)
    .record(change, { orgId, userId: session.userId }, "invitation.declined");
  container.get(AuditLog).record(change, session.userId, "invitation.declined", orgName);
  await change.commit();
}

/** Knowing that an email was invited is not enough: it takes the token, or other proof of the email. */
export async function admitsByInvitation(
  container: Container,
  { email, inviteCode = "", isEmailProven }: Applicant,
  change?: Change,
): Promise<boolean> {
  const { enabled, invitationsReplaceInviteCode } = container.config.organizations;
  if (!enabled || !invitationsReplaceInviteCode) return false;
  const isTheirs = and(
    eq(invitations.email, email),
    isNull(invitations.admittedAt),
    isEmailProven ? isPending(container, senderIsNotBanned) : hasToken(container, inviteCode),
  );
  if (!(await container.db.select().from(invitations).where(isTheirs).limit(1).get())) return false;
  // Once, or its holder could move the new account to another email and register again.
  change
    ?.require(hasRow(invitations, isTheirs), invalidInviteCode)
    .add(container.db.update(invitations).set({ admittedAt: container.now() }).where(isTheirs));
  return true;
}

async function requireOwnInvitation(container: Container, session: CheckedCaller, token: string) {
  const invitation = await findInvitation(container, token);
  if (!invitation) throw invalidLink();
  if (invitation.email !== session.email) throw forbidden(m.forAnotherAddress());
  return invitation;
}

function changeSpending(container: Container, session: CheckedCaller, token: string): Change {
  return changeBy(container, session).require(
    hasRow(invitations, hasToken(container, token)),
    invalidLink,
  );
}

/**
 * Picks the invitation that this email could accept now.
 * @public
 */
export function isOpenInvitation(container: Container, orgId: string, email: string) {
  const isTheirs = and(eq(invitations.orgId, orgId), eq(invitations.email, email));
  return isPending(container, isTheirs, senderIsNotBanned);
}

function hasToken(container: Container, token: string): SQL | undefined {
  return isPending(container, eq(invitations.tokenHash, sha256(token)), senderIsNotBanned);
}

function isPending(container: Container, ...conditions: (SQL | undefined)[]): SQL | undefined {
  return and(
    ...conditions,
    gt(invitations.expiresAt, container.now()),
    not(isBeingDeleted(invitations.orgId)),
  );
}
