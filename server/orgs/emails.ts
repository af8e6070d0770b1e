import { m, roleName } from "#messages/orgs/en.ts";
import { formatDuration, formatList } from "#messages/words.ts";
import type { EmailContent } from "../platform/email/template.ts";
import { RESTORE_DAYS, type Role } from "./schema.ts";

export function invitationEmail(invitation: {
  sender: string;
  orgName: string;
  role: Role;
  token: string;
  days: number;
  needsInviteCode: boolean;
}): EmailContent {
  const { sender, orgName, role, token, days, needsInviteCode } = invitation;
  return {
    subject: m.invitationSubject({ orgName }),
    paragraphs: [
      m.invitationBody({ sender, orgName, role: roleName(role) }),
      ...(needsInviteCode ? [m.invitationNeedsCode()] : []),
    ],
    action: { label: m.seeTheInvitation(), path: `/invitations/${token}` },
    footnote: m.invitationFootnote({ duration: formatDuration(days, "day") }),
  };
}

/**
 * The last sentence of a security email. An intruder may have chosen the name, so it can neither close its quotation marks nor become a link.
 * @public
 */
export function nameTheOrg(name: string): string {
  const orgName = name
    .replace(/["“”«»\p{Cf}]/gu, "")
    .replace(/[.。．｡](?=[\p{L}\p{N}])|:(?=\/)/gu, "$& ");
  return m.aboutOrganisation({ orgName });
}

export function aboutOrg(content: EmailContent, name?: string | null): EmailContent {
  return name ? { ...content, paragraphs: [...content.paragraphs, nameTheOrg(name)] } : content;
}

export function newOwnerEmail(orgId: string): EmailContent {
  return {
    subject: m.newOwnerSubject(),
    paragraphs: [m.newOwnerBody(), m.newOwnerAdvice()],
    action: { label: m.newOwnerButton(), path: `/orgs/${orgId}/members` },
  };
}

/** What an email to one member is written from. */
export interface MemberFacts {
  orgId: string;
  /** Empty for an email that is not verified. */
  orgName: string;
  /** Their new role, if they are still a member. */
  role?: Role;
  /** What they have lost, in words. */
  ends: string[];
}

const listed = (sentence: typeof m.theseHaveEnded, ends: string[]) =>
  ends.length > 0 ? [sentence({ list: formatList(ends) })] : [];

export function orgDeletedEmail({ orgName, ends }: MemberFacts): EmailContent {
  return {
    subject: m.deletedSubject(),
    paragraphs: [m.deletedBody({ orgName }), ...listed(m.theseHaveStopped, ends)],
  };
}

const restoreTime = () => formatDuration(RESTORE_DAYS, "day");

/** For the owners. */
export function orgRestorableEmail({ orgName, ends }: MemberFacts): EmailContent {
  return {
    subject: m.deletedSubject(),
    paragraphs: [
      orgName ? m.deletedBody({ orgName }) : m.deletedBodyUnnamed(),
      ...listed(m.theseHaveStopped, ends),
      m.restorableBody({ duration: restoreTime() }),
    ],
    action: { label: m.restoreButton(), path: "/deleted-orgs" },
    footnote: m.restorableFootnote(),
  };
}

export function orgRestoredEmail({ orgId, orgName }: MemberFacts): EmailContent {
  return {
    subject: m.restoredSubject(),
    paragraphs: [m.restoredBody({ orgName })],
    action: { label: m.restoredButton(), path: `/orgs/${orgId}` },
  };
}

export function oustedEmail({ orgName, role, ends }: MemberFacts): EmailContent {
  return {
    subject: m.oustedSubject(),
    paragraphs: [
      m.oustedBody({ orgName }),
      ...(role ? [m.demotedBody({ orgName, role: roleName(role) })] : []),
      ...listed(m.theseHaveEnded, ends),
      m.oustedAdvice({ duration: restoreTime() }),
    ],
  };
}

export function removedEmail({ orgName, ends }: MemberFacts): EmailContent {
  return {
    subject: m.removedSubject(),
    paragraphs: [
      m.removedBody({ orgName }),
      ...listed(m.theseHaveEnded, ends),
      m.leavingExplained(),
    ],
  };
}

export function leftEmail({ orgName, ends }: MemberFacts): EmailContent {
  return {
    subject: m.leftSubject(),
    paragraphs: [m.leftBody({ orgName }), ...listed(m.theseHaveEnded, ends)],
  };
}

export function demotedEmail({ orgId, orgName, role, ends }: MemberFacts): EmailContent {
  return {
    subject: m.demotedSubject(),
    paragraphs: [
      m.demotedBody({ orgName, role: roleName(role ?? "") }),
      ...listed(m.theseHaveEnded, ends),
    ],
    action: { label: m.restoredButton(), path: `/orgs/${orgId}` },
  };
}

export function twoFactorRequiredEmail({ orgId, orgName }: MemberFacts): EmailContent {
  return {
    subject: m.requiredSubject(),
    paragraphs: [m.requiredBody({ orgName })],
    action: { label: m.requiredButton(), path: `/orgs/${orgId}` },
  };
}
