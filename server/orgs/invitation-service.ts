import { and, eq, getTableColumns, gt, isNull, not, or, type SQL } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { type Account, Accounts, type Applicant } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidInviteCode, invalidLink } from "../auth/errors.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { EmailVerification } from "../auth/links/verification.ts";
import { UndoLog } from "../auth/recovery/undo-log.ts";
import { identities } from "../auth/schema.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { isAfter, type Page, type PageRequest, toPage } from "../platform/paging.ts";
import { Throttle } from "../platform/throttle.ts";
import { OrgActivity } from "./activity.ts";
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
import { applyRules } from "./membership-rules.ts";
import { OrgService } from "./org-service.ts";
import { Owners } from "./owners.ts";
import { Roster } from "./roster.ts";
import { invitations, memberships, organizations, type Role } from "./schema.ts";

const LIFE_DAYS = 7;

// Or someone who expects a ban could invite a second email of their own.
const senderIsNotBanned = hasRow(
  identities,
  and(eq(identities.id, invitations.senderId), not(identities.isBanned)),
);

export interface Invitation {
  id: string;
  email: string;
  role: Role;
  expiresAt: string;
}

export class InvitationService extends Service {
  readonly #audit = this.container.get(AuditLog);
  readonly #activity = this.container.get(OrgActivity);

  /** Whether an invited person who has no account needs `REGISTRATION_INVITE_CODE` as well. */
  get needsInviteCode(): boolean {
    const { invitationsReplaceInviteCode } = this.config.organizations;
    return !!this.container.settings.REGISTRATION_INVITE_CODE && !invitationsReplaceInviteCode;
  }

  /** Inviting an email again replaces its invitation. */
  async create(sender: Member & { email: string }, email: string, role: Role): Promise<Invitation> {
    const { orgId, orgName, userId } = sender;
    requireGrantable(sender, role);
    const token = randomToken();
    const invitation = {
      id: crypto.randomUUID(),
      email,
      role,
      expiresAt: this.container.inSeconds(LIFE_DAYS * 24 * 3600),
    };
    const inviteeId = lookUp(identities.id, eq(identities.email, email));
    const isMember = hasRow(
      memberships,
      and(eq(memberships.orgId, orgId), eq(memberships.userId, inviteeId)),
    );

    const change = changeByMember(this.container, sender).require(not(isMember), alreadyMember);
    const throttle = this.container.get(Throttle);
    throttle.take(change, [
      throttle.limit("invitationsPerUser", userId),
      ...this.container.get(EmailTokens).limits("invitation", email),
    ]);
    change.add(
      this.db
        .delete(invitations)
        .where(and(eq(invitations.orgId, orgId), eq(invitations.email, email))),
    );
    await applyRules(
      "beforeInvite",
      change,
      { orgId, email, role, senderId: userId },
      this.container,
    );
    change.add(
      this.db.insert(invitations).values({
        ...invitation,
        orgId,
        senderId: userId,
        tokenHash: sha256(token),
        createdAt: this.container.now(),
      }),
    );
    this.container.get(Mailer).send(change, { email, senderId: userId }, () =>
      invitationEmail({
        sender: sender.email,
        orgName,
        role,
        token,
        days: LIFE_DAYS,
        needsInviteCode: this.needsInviteCode,
      }),
    );
    this.#audit.record(change, userId, "invitation.sent", orgName);
    this.#activity.record(change, sender, "invitation.sent", { targetEmail: email, detail: role });
    this.container.get(UndoLog).note(change, userId, "invitation.sent", invitation.id);
    await change
      .emit(new InvitationCreatedEvent({ orgId, userId, invitationId: invitation.id }))
      .commit();
    return { ...invitation, expiresAt: invitation.expiresAt.toISOString() };
  }

  async list(orgId: string, { cursor, limit }: PageRequest): Promise<Page<Invitation>> {
    const { id, email, role, expiresAt } = invitations;
    const rows = await this.db
      .select({ id, email, role, expiresAt })
      .from(invitations)
      .where(this.#isPending(eq(invitations.orgId, orgId), isAfter(email, cursor)))
      .orderBy(email)
      .limit(limit + 1);
    return toPage(
      rows.map((row) => ({ ...row, expiresAt: row.expiresAt.toISOString() })),
      limit,
      (it) => it.email,
    );
  }

  /** Those that the user sent and, once the email is proved to be theirs, received. */
  export({ id, email, emailVerifiedAt }: Account): Promise<unknown> {
    const { tokenHash: _tokenHash, ...columns } = getTableColumns(invitations);
    const isReceived = emailVerifiedAt ? eq(invitations.email, email) : undefined;
    return this.db
      .select(columns)
      .from(invitations)
      .where(or(eq(invitations.senderId, id), isReceived));
  }

  async cancel(member: Member, invitationId: string): Promise<void> {
    const isTheOne = and(eq(invitations.id, invitationId), eq(invitations.orgId, member.orgId));
    const change = changeByMember(this.container, member).require(
      hasRow(invitations, isTheOne),
      () => missing(m.noSuchInvitation()),
    );
    const targetEmail = lookUp(invitations.email, isTheOne);
    this.#activity.record(change, member, "invitation.cancelled", { targetEmail });
    change.add(this.db.delete(invitations).where(isTheOne));
    this.#audit.record(change, member.userId, "invitation.cancelled", member.orgName);
    await change.commit();
  }

  async find(token: string) {
    const { orgId, email, role } = invitations;
    const [invitation] = await this.db
      .select({ orgId, orgName: organizations.name, slug: organizations.slug, email, role })
      .from(invitations)
      .innerJoin(organizations, eq(organizations.id, orgId))
      .where(this.#hasToken(token));
    return invitation ?? null;
  }

  async accept(
    session: LiveSession,
    token: string,
    { switchTo = false } = {},
  ): Promise<{ orgId: string; slug: string; role: Role }> {
    const { userId } = session;
    const invitedTo = lookUp(invitations.orgId, eq(invitations.tokenHash, sha256(token)));
    const [{ change, orgId, orgName, slug, role }, member, account] = await Promise.all([
      this.#spend(session, token),
      this.db.select().from(memberships).where(isMembership(invitedTo, userId)).get(),
      this.container.get(Accounts).require(userId),
    ]);
    if (switchTo) this.container.get(OrgService).setCurrent(change, session, orgId);
    // A member can move to an email that was invited. Only `member.updateRole` changes a role.
    if (member) {
      await change.commit();
      return { orgId, slug, role: member.role };
    }
    if (role === "OWNER") await this.container.get(Owners).announce(change, orgId, userId);
    change.require(hasOwner(orgId), invalidLink);
    await this.container.get(Roster).add(change, { orgId, userId, role }, orgName);
    // The token was sent to this email.
    if (account.email === session.email)
      this.container.get(EmailVerification).markVerified(change, account);
    await change.commit();
    return { orgId, slug, role };
  }

  async decline(session: LiveSession, token: string): Promise<void> {
    const { change, orgId, orgName } = await this.#spend(session, token);
    this.#activity.record(change, { orgId, userId: session.userId }, "invitation.declined");
    this.#audit.record(change, session.userId, "invitation.declined", orgName);
    await change.commit();
  }

  /** Knowing that an email was invited is not enough: it takes the token, or other proof of the email. */
  async admits(
    { email, inviteCode = "", isEmailProven }: Applicant,
    change?: Change,
  ): Promise<boolean> {
    const { enabled, invitationsReplaceInviteCode } = this.config.organizations;
    if (!enabled || !invitationsReplaceInviteCode) return false;
    const isTheirs = and(
      eq(invitations.email, email),
      isNull(invitations.admittedAt),
      isEmailProven ? this.#isPending(senderIsNotBanned) : this.#hasToken(inviteCode),
    );
    if (!(await this.db.select().from(invitations).where(isTheirs).limit(1).get())) return false;
    // Once, or its holder could move the new account to another email and register again.
    change
      ?.require(hasRow(invitations, isTheirs), invalidInviteCode)
      .add(this.db.update(invitations).set({ admittedAt: this.container.now() }).where(isTheirs));
    return true;
  }

  async #spend(session: LiveSession, token: string) {
    const invitation = await this.find(token);
    if (!invitation) throw invalidLink();
    if (invitation.email !== session.email) throw forbidden(m.forAnotherAddress());
    const change = changeBy(this.container, session)
      .require(hasRow(invitations, this.#hasToken(token)), invalidLink)
      .add(this.db.delete(invitations).where(this.#hasToken(token)));
    return { change, ...invitation };
  }

  #hasToken(token: string): SQL | undefined {
    return this.#isPending(eq(invitations.tokenHash, sha256(token)), senderIsNotBanned);
  }

  #isPending(...conditions: (SQL | undefined)[]): SQL | undefined {
    return and(
      ...conditions,
      gt(invitations.expiresAt, this.container.now()),
      not(isBeingDeleted(invitations.orgId)),
    );
  }
}
