import { m } from "#messages/admin/en.ts";
import type { Account } from "../auth/accounts.ts";
import { withLosses } from "../auth/links/emails.ts";
import type { Loss } from "../auth/recovery/losses.ts";
import type { EmailContent } from "../platform/email/template.ts";

export function bannedEmail(reason: string, items: Loss[]): EmailContent {
  return {
    subject: m.bannedSubject(),
    paragraphs: [withLosses(m.bannedBody(), items), m.theReason({ reason })],
  };
}

export function unbannedEmail(): EmailContent {
  return {
    subject: m.unbannedSubject(),
    paragraphs: [m.suspensionLifted()],
    action: { label: m.logIn(), path: "/auth/login" },
  };
}

export function sessionsEndedEmail(items: Loss[]): EmailContent {
  return {
    subject: m.sessionsEndedSubject(),
    paragraphs: [withLosses(m.sessionsEndedBody(), items)],
    action: { label: m.logIn(), path: "/auth/login" },
  };
}

export function secondFactorClearedEmail(items: Loss[]): EmailContent {
  return {
    subject: m.clearedSubject(),
    paragraphs: [withLosses(m.clearedBody(), items), m.clearedAdvice()],
    action: { label: m.resetYourPassword(), path: "/auth/forgot-password?again" },
  };
}

export function emailRestoredEmail(reason: string, before: Account, items: Loss[]): EmailContent {
  const body = [
    m.restoredBody(),
    before.passwordHash && m.restoredPassword(),
    before.deleteAt && m.restoredDeletion(),
  ];
  return {
    subject: m.restoredSubject(),
    paragraphs: [
      withLosses(body.filter(Boolean).join(" "), items),
      m.theReason({ reason }),
      m.restoredAdvice(),
    ],
  };
}

export function emailReplacedEmail(reason: string): EmailContent {
  return {
    subject: m.replacedSubject(),
    paragraphs: [m.replacedBody(), m.theReason({ reason })],
  };
}
