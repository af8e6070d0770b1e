// The content of the verification, password reset and security emails.
import { m } from "#messages/auth/en.ts";
import { currentLocale, formatDuration } from "#messages/words.ts";
import type { EmailContent } from "../../platform/email/template.ts";
import { findMessage } from "../../platform/i18n/language.ts";
import type { Loss } from "../recovery/losses.ts";

export function lasts(hours: number): string {
  const duration = formatDuration(hours, "hour");
  return m.linkLasts({ duration });
}

/** The link may be opened in another browser, so it carries what its user arrived with. */
export function leadingTo(redirect: string | undefined, path: string, invite?: string): string {
  const query = new URLSearchParams({ ...(redirect && { redirect }), ...(invite && { invite }) });
  return query.size > 0 ? `${path}?${query}` : path;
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

/** An item's label may quote an intruder, so this has the words of the activity log. Like lines are counted. */
function listItems(items: Loss[]): string {
  const lines = items.map(({ action, detail, createdAt }) => {
    const what =
      findMessage(`credential:${action}`) ?? findMessage(`activity:${action}`) ?? m.otherAddition();
    const date = createdAt?.toLocaleDateString(currentLocale().replace(/^en$/, "en-GB"), {
      dateStyle: "long",
      timeZone: "UTC",
    });
    return `- ${what}${detail ? ` (${detail})` : ""}${date ? `, ${date}` : ""}`;
  });
  return [...Map.groupBy(lines, (line) => line)]
    .map(([line, { length }]) => (length > 1 ? `${line} × ${length}` : line))
    .join("\n");
}

/** `sentence`, and then what the act ended. */
export function withLosses(sentence: string, items: Loss[], heading = m.theseEnded()): string {
  return items.length > 0 ? `${sentence}\n\n${heading}\n${listItems(items)}` : sentence;
}

/** `sentence`, and then what a reset or an undo ended and what stayed. */
export function withOutcome(sentence: string, items: (Loss & { stays?: boolean })[]): string {
  const [ended, stayed] = [items.filter((it) => !it.stays), items.filter((it) => it.stays)];
  return withLosses(withLosses(sentence, ended), stayed, m.theseStayed());
}

export function passwordChangedEmail(items: Loss[]): EmailContent {
  return {
    subject: m.passwordChangedSubject(),
    paragraphs: [withOutcome(m.passwordChangedBody(), items), m.passwordChangedAdvice()],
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
