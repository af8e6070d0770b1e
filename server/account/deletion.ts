import { and, eq, isNotNull, lte } from "drizzle-orm";
import { type Account, Accounts, barredHash } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { barredAddresses, identities } from "../auth/schema.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import { deletionChecks } from "../auth/user-data.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { isOnFreePlan } from "../platform/env.ts";
import { deletionCancelledEmail, deletionEmail } from "./emails.ts";
import { Erasure } from "./erasure.ts";
import { AccountDeletionCancelledEvent, AccountDeletionRequestedEvent } from "./events.ts";

const GRACE_DAYS = 30;
const ERASURES_PER_SWEEP = 10;

export class AccountDeletion extends Service {
  readonly #accounts = this.container.get(Accounts);

  async request(actor: Caller): Promise<string> {
    const { userId } = actor;
    const account = await this.#accounts.require(userId);
    const deleteAt = this.container.inSeconds(GRACE_DAYS * 24 * 3600);
    const change = changeBy(this.container, actor);
    this.#accounts.update(change, userId, { deleteAt });
    for (const check of this.container.runtime.all(deletionChecks))
      await check(change, account, this.container);
    this.#accounts.endCredentials(change, userId);
    this.container.get(AuditLog).record(change, userId, "account.deletion-requested");
    this.container
      .get(SecurityNotices)
      .send(change, { userId, email: account.email }, () => deletionEmail(GRACE_DAYS));
    await change
      .emit(new AccountDeletionRequestedEvent({ userId, deleteAt: deleteAt.toISOString() }))
      .commit();
    return deleteAt.toISOString();
  }

  async cancel(session: LiveSession): Promise<void> {
    if (!session.deleteAt) return;
    const { userId } = session;
    const isPending = and(eq(identities.id, userId), isNotNull(identities.deleteAt));
    const change = changeBy(this.container, session).onlyIf(hasRow(identities, isPending));
    this.#accounts.update(change, userId, { deleteAt: null });
    // Each needs a request for deletion first, and those are counted.
    this.container
      .get(SecurityNotices)
      .send(change, session, () => deletionCancelledEmail(), { isExempt: true });
    this.container.get(AuditLog).record(change, userId, "account.deletion-cancelled");
    await change.emit(new AccountDeletionCancelledEvent({ userId })).commit();
  }

  async eraseOverdue(): Promise<void> {
    const isDue = lte(identities.deleteAt, this.container.now());
    const overdue = await this.#accounts
      .select(isDue)
      .orderBy(identities.deleteAt)
      .limit(isOnFreePlan(this.container.env) ? 1 : ERASURES_PER_SWEEP);
    for (const account of overdue) {
      const isStillDue = and(eq(identities.id, account.id), isDue);
      try {
        const change = new Change(this.container).require(
          hasRow(identities, and(isStillDue, eq(identities.isBanned, account.isBanned))),
          () => new Error("The account changed just in time."),
        );
        // Or asking for deletion would be a way to outlive a ban.
        if (account.isBanned)
          change.add(
            this.db
              .insert(barredAddresses)
              .values({ hash: barredHash(account.email) })
              .onConflictDoNothing(),
          );
        await this.erase(change, account);
      } catch (error) {
        this.container.logError("erasure.failed", error, { userId: account.id });
        // To the back of the line, so that those which keep failing hold up no others.
        await this.db.update(identities).set({ deleteAt: this.container.now() }).where(isStillDue);
      }
    }
  }

  /** Erases the account now, and commits `change`. */
  erase(change: Change, account: Account): Promise<void> {
    return this.container.get(Erasure).start(change, account);
  }
}
