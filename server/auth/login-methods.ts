// The shared rules for adding and removing a login method.
import { and, eq, isNotNull, or, sql, type SQL } from "drizzle-orm";
import { read, type Text } from "#messages/words.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { AuditLog } from "./audit.ts";
import { credentials } from "./credentials.ts";
import { lastLoginMethod } from "./errors.ts";
import { securityNoticeEmail } from "./links/emails.ts";
import { type Recipient, SecurityNotices } from "./notices.ts";
import { identities } from "./schema.ts";

export function hasPassword(userId: string): SQL {
  return hasRow(identities, and(eq(identities.id, userId), isNotNull(identities.passwordHash)));
}

export class LoginMethods extends Service {
  /** Records a new login method, and emails the user an undo link. Register its type in `credentials` too. */
  add(
    change: Change,
    user: Required<Recipient>,
    {
      sentence,
      detail,
      ...undo
    }: { action: string; ref?: string; sentence: Text; detail?: string },
  ): void {
    this.container.get(AuditLog).record(change, user.userId, undo.action, detail);
    this.container
      .get(SecurityNotices)
      .send(change, user, () => securityNoticeEmail(read(sentence)), { undo });
  }

  /**
   * Records `action`, and tells the user what happened. For a removal, which has no undo. It skips the quota
   * of security emails, so that an intruder cannot protect what they added: each addition has paid already.
   */
  announce(
    change: Change,
    user: { userId: string; email: string },
    action: string,
    sentence: Text,
    detail?: string,
  ): void {
    this.container.get(AuditLog).record(change, user.userId, action, detail);
    this.container
      .get(SecurityNotices)
      .send(change, user, () => securityNoticeEmail(read(sentence)), { isExempt: true });
  }

  /** Requires that a login method is left. Add it after a removal, so that two cannot race. */
  requireOneLeft(change: Change, userId: string): void {
    const others = this.container.runtime
      .all(credentials)
      .map((type) => type.canLogIn?.(userId, this.container));
    change.require(sql`${or(hasPassword(userId), ...others)}`, lastLoginMethod);
  }
}
