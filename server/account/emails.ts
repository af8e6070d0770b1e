import { m } from "#messages/account/en.ts";
import { formatDuration } from "#messages/words.ts";
import { lasts, withLosses, withOutcome } from "../auth/links/emails.ts";
import type { Loss } from "../auth/recovery/losses.ts";
import type { Item } from "../auth/recovery/what-stays.ts";
import type { EmailContent } from "../platform/email/template.ts";

export function confirmAddressEmail(token: string, hours: number): EmailContent {
  return {
    subject: m.confirmSubject(),
    paragraphs: [m.confirmBody()],
    action: { label: m.confirmThisAddress(), path: `/auth/change-email/${token}` },
    footnote: m.confirmFootnote({ lasts: lasts(hours) }),
  };
}

// Neither message names the new email: whoever typed it could make it say anything.
export function addressChangeRequestedEmail(getsUndoLink: boolean): EmailContent {
  return {
    subject: m.movingSubject(),
    paragraphs: [
      m.movingBody(),
      m.movingAdvice(),
      getsUndoLink ? m.ifMovedUndo() : m.ifMovedContactUs(),
    ],
    action: { label: m.recoverYourAccount(), path: "/auth/forgot-password?again" },
  };
}

export function addressChangedEmail(items: Loss[]): EmailContent {
  return {
    subject: m.movedSubject(),
    paragraphs: [withLosses(m.movedBody(), items), m.contactUs()],
  };
}

/** For the new email, while the old one has an undo link. */
export function movedHereEmail(days: number): EmailContent {
  return {
    subject: m.movedHereSubject(),
    paragraphs: [m.movedHereBody({ duration: formatDuration(days, "day") }), m.movedHereAdvice()],
    action: { label: m.checkSecuritySettings(), path: "/settings/security" },
  };
}

/** `token` is for the link that replaces any earlier ones. */
export function changesUndoneEmail(token?: string, items: Item[] = []): EmailContent {
  const paragraphs = [withOutcome(m.undoneBody(), items), m.undoneAdvice()];
  return {
    subject: m.undoneSubject(),
    paragraphs: token ? [...paragraphs, m.undoneEarlier()] : paragraphs,
    action: token
      ? { label: m.undoEarlierChanges(), path: `/auth/undo/${token}` }
      : { label: m.checkSecuritySettings(), path: "/settings/security" },
  };
}

export function addressTakenBackEmail(): EmailContent {
  return {
    subject: m.takenBackSubject(),
    paragraphs: [m.takenBackBody(), m.contactUs()],
  };
}

export function deletionEmail(days: number, items: Loss[], erased: Loss[]): EmailContent {
  const body = m.deletionBody({ duration: formatDuration(days, "day") });
  return {
    subject: m.deletionSubject(),
    paragraphs: [
      withLosses(withLosses(body, erased, m.erasedWithIt()), items, m.endedWithDeletion()),
    ],
    action: { label: m.logInToKeepIt(), path: "/auth/login" },
  };
}

export function deletionCancelledEmail(): EmailContent {
  return {
    subject: m.keptSubject(),
    paragraphs: [m.keptBody(), m.keptAdvice()],
    action: { label: m.recoverYourAccount(), path: "/auth/forgot-password?again" },
  };
}
