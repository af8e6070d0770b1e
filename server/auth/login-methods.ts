// The shared rules for adding and removing a login method.
import { and, eq, isNotNull, or, type SQL, sql } from "drizzle-orm";
import { read, type Text } from "#messages/words.ts";
import type { Change } from "../platform/change.ts";
import { type Container, Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { AuditLog } from "./audit.ts";
import { type Addition, additions } from "./credentials.ts";
import { lastWayIn } from "./errors.ts";
import { securityNoticeEmail } from "./links/emails.ts";
import { type Recipient, SecurityNotices } from "./notices.ts";
import { identities } from "./schema.ts";

/** The condition that a user has a feature's login method, or undefined while the feature is off. */
export const waysIn = new ExtensionPoint<
  (userId: string, container: Container) => SQL | undefined
>();

export function hasPassword(userId: string): SQL {
  return hasRow(identities, and(eq(identities.id, userId), isNotNull(identities.passwordHash)));
}

export class WaysIn extends Service {
  /** Records a new login method, and emails the user an undo link. List it in `additions` too. */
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

  /** Removes all that features have added to an account, or only the kinds that `isPicked`. */
  clear(change: Change, userId: string, isPicked = (_addition: Addition) => true): void {
    for (const addition of this.container.runtime.all(additions).filter(isPicked))
      change.add(...addition.remove(userId, () => undefined, this.container));
  }

  /** Requires that a login method is left. Add it after a removal, so that two cannot race. */
  requireOneLeft(change: Change, userId: string): void {
    const others = this.container.runtime.all(waysIn).map((has) => has(userId, this.container));
    change.require(sql`${or(hasPassword(userId), ...others)}`, lastWayIn);
  }
}
