import { m } from "#messages/magic-links/en.ts";
import { formatDuration } from "#messages/words.ts";
import { leadingTo } from "../auth/links/emails.ts";
import type { EmailContent } from "../platform/email/template.ts";

export function magicLinkEmail(
  token: string,
  minutes: number,
  redirect?: string,
  inviteCode?: string,
): EmailContent {
  return {
    subject: m.yourLoginLink(),
    paragraphs: [m.mailBody()],
    action: {
      label: m.mailButton(),
      path: leadingTo(redirect, `/auth/magic-link/${token}`, inviteCode),
    },
    footnote: m.mailFootnote({ duration: formatDuration(minutes, "minute") }),
  };
}
