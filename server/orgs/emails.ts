import { m, roleName } from "#messages/orgs/en.ts";
import { formatDuration } from "#messages/words.ts";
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

/** It names neither the organisation nor the owner, since users type both. */
export function newOwnerEmail(orgId: string): EmailContent {
  return {
    subject: m.newOwnerSubject(),
    paragraphs: [m.newOwnerBody(), m.newOwnerAdvice()],
    action: { label: m.newOwnerButton(), path: `/orgs/${orgId}/members` },
  };
}

/** It has to name the organisation, since no page is left to link to. */
export function orgDeletedEmail({ orgName }: { orgName: string }): EmailContent {
  return {
    subject: m.deletedSubject(),
    paragraphs: [m.deletedBody({ orgName })],
  };
}

const restoreTime = () => formatDuration(RESTORE_DAYS, "day");

/** For the owners. `orgName` is empty for an email that is not verified. */
export function orgRestorableEmail({ orgName }: { orgName: string }): EmailContent {
  return {
    subject: m.deletedSubject(),
    paragraphs: [
      orgName ? m.deletedBody({ orgName }) : m.deletedBodyUnnamed(),
      m.restorableBody({ duration: restoreTime() }),
    ],
    action: { label: m.restoreButton(), path: "/deleted-orgs" },
    footnote: m.restorableFootnote(),
  };
}

export function orgRestoredEmail({ orgId }: { orgId: string }): EmailContent {
  return {
    subject: m.restoredSubject(),
    paragraphs: [m.restoredBody()],
    action: { label: m.restoredButton(), path: `/orgs/${orgId}` },
  };
}

export function oustedEmail({ orgName }: { orgName: string }): EmailContent {
  return {
    subject: m.oustedSubject(),
    paragraphs: [m.oustedBody({ orgName }), m.oustedAdvice({ duration: restoreTime() })],
  };
}

export function twoFactorRequiredEmail({ orgId }: { orgId: string }): EmailContent {
  return {
    subject: m.requiredSubject(),
    paragraphs: [m.requiredBody()],
    action: { label: m.requiredButton(), path: `/orgs/${orgId}` },
  };
}
