import type { EmailContent } from "../platform/email/template.ts";

export function bannedEmail(reason: string): EmailContent {
  return {
    subject: "Your account has been suspended",
    paragraphs: ["You are logged out everywhere, and cannot log in.", `The reason: ${reason}`],
  };
}

export function unbannedEmail(): EmailContent {
  return {
    subject: "Your account is open again",
    paragraphs: ["The suspension has been lifted."],
    action: { label: "Log in", path: "/auth/login" },
  };
}
