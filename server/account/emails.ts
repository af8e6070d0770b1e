import { lasts } from "../auth/emails.ts";
import type { EmailContent } from "../platform/email/template.ts";

export function confirmAddressEmail(token: string, hours: number): EmailContent {
  return {
    subject: "Confirm your new email address",
    paragraphs: ["Someone asked to move their account to this address."],
    action: { label: "Confirm this address", path: `/auth/change-email/${token}` },
    footnote: `${lasts(hours)} If it was not you, do not use it.`,
  };
}

export function addressChangeRequestedEmail(newEmail: string): EmailContent {
  return {
    subject: "Your email address is about to change",
    paragraphs: [
      `Your account moves to ${newEmail} once that address confirms.`,
      "If it was not you, reset your password now, which stops the move.",
    ],
    action: { label: "Recover your account", path: "/auth/forgot-password?again" },
  };
}

export function addressChangedEmail(newEmail: string): EmailContent {
  return {
    subject: "Your email address was changed",
    paragraphs: [
      `Your account now uses ${newEmail}, and links sent to this address no longer work.`,
      "If it was not you, contact us at once.",
    ],
  };
}

export function deletionEmail(days: number): EmailContent {
  return {
    subject: "Your account will be deleted",
    paragraphs: [
      `You are logged out everywhere. In ${days} days your account and its data will be erased for good.`,
    ],
    action: { label: "Log in to keep it", path: "/auth/login" },
  };
}
