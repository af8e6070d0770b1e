import { and, eq, isNotNull, or, type SQL, sql } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import { type Container, Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { AuditLog } from "./audit.ts";
import { securityNoticeEmail } from "./emails.ts";
import { lastWayIn } from "./errors.ts";
import { identities } from "./schema.ts";

/** The condition that a user can sign in by some feature, or undefined while it is switched off. */
export const waysIn = new ExtensionPoint<
  (userId: string, container: Container) => SQL | undefined
>();

export function hasPassword(userId: string): SQL {
  return hasRow(identities, and(eq(identities.id, userId), isNotNull(identities.passwordHash)));
}

/** What every change to how a user signs in has in common. */
export class WaysIn extends Service {
  /** Records `action`, and tells the user what happened. */
  announce(
    change: Change,
    user: { userId: string; email: string },
    action: string,
    sentence: string,
    detail?: string,
  ): void {
    this.container.get(AuditLog).record(change, user.userId, action, detail);
    this.container.get(Mailer).send(change, user, securityNoticeEmail(sentence));
  }

  /** Add it after a removal. In the same batch, two removals cannot each count on the other. */
  requireOneLeft(change: Change, userId: string): void {
    const others = this.container.runtime.all(waysIn).map((has) => has(userId, this.container));
    change.require(sql`${or(hasPassword(userId), ...others)}`, lastWayIn);
  }
}
