// The content of the verification, password reset and security emails.
import { m } from "#messages/auth/en.ts";
import { formatDuration } from "#messages/words.ts";
import type { EmailContent } from "../platform/email/template.ts";

export function lasts(hours: number): string {
  const duration = formatDuration(hours, "hour");
  return m.linkLasts({ duration });
}

export function leadingTo(redirect: string | undefined, path: string): string {
  return redirect ? `${path}?${new URLSearchParams({ redirect })}` : path;
}

// The name is left out: whoever registered chose it, and may not own the email.
export function verificationEmail(token: string, hours: number, redirect?: string): EmailContent {
  return {
    subject: m.verifySubject(),
    paragraphs: [m.verifyBody()],
    action: {
      label: m.verifyButton(),
      path: leadingTo(redirect, `/auth/verify-email/${token}`),
    },
    footnote: m.verifyFootnote({ lasts: lasts(hours) }),
  };
}

export function passwordResetEmail(token: string, hours: number, redirect?: string): EmailContent {
  return {
    subject: m.resetYourPassword(),
    paragraphs: [m.resetBody()],
    action: {
      label: m.chooseNewPassword(),
      path: leadingTo(redirect, `/auth/reset-password/${token}`),
    },
    footnote: m.resetFootnote({ lasts: lasts(hours) }),
  };
}

export function passwordChangedEmail(): EmailContent {
  return {
    subject: m.passwordChangedSubject(),
    paragraphs: [m.passwordChangedBody(), m.passwordChangedAdvice()],
    action: { label: m.recoverYourAccount(), path: "/auth/forgot-password?again" },
  };
}

export function securityNoticeEmail(sentence: string): EmailContent {
  return {
    subject: m.noticeSubject(),
    paragraphs: [sentence, m.noticeAdvice()],
    action: { label: m.checkSecuritySettings(), path: "/settings/security" },
  };
}

/** A security email's first paragraph says what happened. The link takes the place of its advice. */
export function withUndoLink(notice: EmailContent, token: string, days: number): EmailContent {
  return {
    subject: notice.subject,
    paragraphs: [...notice.paragraphs.slice(0, 1), m.undoAdvice()],
    action: { label: m.thisWasNotMe(), path: `/auth/undo/${token}` },
    footnote: m.undoFootnote({ duration: formatDuration(days, "day") }),
  };
}
