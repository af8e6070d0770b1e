// Sends the security emails that tell a user that their account has changed.
import { not } from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { type Content, Mailer } from "../platform/email/email.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { type Limit, Throttle } from "../platform/throttle.ts";
import { withUndoLink } from "./links/emails.ts";
import { issueUndoLink, isUndoOn, noteUndoable } from "./recovery/undo-log.ts";

export const NOTICES: Quota = { max: "noticesPerHour", of: m.quotaNotices };

/** Or a loop of changes and undos could send email without limit. */
const REFILLS = { name: "noticeRefills", max: 3, windowSeconds: 3600 };

/** Limits the warnings that `email` gets of a move to another. */
export const moveNoticeLimit = (throttle: Throttle, email: string): Limit =>
  throttle.limit("mailPerAddress", "change-email-notice", email);

export interface Recipient {
  userId: string;
  email: string;
  emailVerifiedAt?: Date | null;
}

interface NoticeOptions {
  /** What happened, if it can be undone. The email then has a "This was not me" link. */
  undo?: { action: string; ref?: string };
  /** Skips the quota: for a recovery, which no intruder may block, or an email with its own limit. */
  isExempt?: boolean;
}

/** Never quote what a user typed in a security email. */
export class SecurityNotices extends Service {
  /** Over the quota the Change fails, so no change goes unreported. Returns the undo link's token. */
  send(
    change: Change,
    to: Recipient,
    content: Content,
    { undo, isExempt }: NoticeOptions = {},
  ): string | null {
    if (!isExempt) this.container.get(Quotas).takeHourly(change, NOTICES, to.userId);
    if (undo) noteUndoable(this.container, change, to.userId, undo.action, undo.ref);
    // An email that was never verified may be a typo, and its reader a stranger.
    const token =
      undo && isUndoOn(this.container) && to.emailVerifiedAt
        ? issueUndoLink(this.container, change, to)
        : null;
    const write = typeof content === "function" ? content : () => content;
    const { undoDays } = this.config.auth;
    this.container
      .get(Mailer)
      .send(change, to, token ? () => withUndoLink(write(), token, undoDays) : content, {
        isWarning: true,
      });
    return token;
  }

  /** For a recovery. An intruder may have used up the quota, and the owner now has an account to secure. */
  refill(change: Change, { userId, email }: Recipient): void {
    const throttle = this.container.get(Throttle);
    const refills = throttle.limit(REFILLS, userId);
    const limits = [
      this.container.get(Quotas).hourly(NOTICES, userId),
      moveNoticeLimit(throttle, email),
    ];
    throttle.clear(change, limits, not(throttle.isUsedUp(refills)));
    throttle.count(change, [refills]);
  }
}
