import { and, eq, isNotNull, lte } from "drizzle-orm";
import { type Account, Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { barredHash } from "../auth/login/email-availability.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { endAccess } from "../auth/recovery/log-out-everywhere.ts";
import { findLosses } from "../auth/recovery/losses.ts";
import { barredAddresses, identities } from "../auth/schema.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import { deletionChecks } from "../auth/user-data.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { isOnFreePlan } from "../platform/env.ts";
import { deletionCancelledEmail, deletionEmail } from "./emails.ts";
import { startErasure } from "./erasure.ts";
import { AccountDeletionCancelledEvent, AccountDeletionRequestedEvent } from "./events.ts";
import { listErasedWith } from "./own-losses.ts";

const GRACE_DAYS = 30;
const ERASURES_PER_SWEEP = 10;

export async function requestDeletion(container: Container, actor: Caller): Promise<string> {
  const { userId } = actor;
  const [account, { items }, erased] = await Promise.all([
    container.get(Accounts).require(userId),
    findLosses(container, { userId }, "deletion"),
    listErasedWith(container, userId),
  ]);
  const deleteAt = container.inSeconds(GRACE_DAYS * 24 * 3600);
  const change = changeBy(container, actor);
  container.get(Accounts).update(change, userId, { deleteAt });
  for (const check of container.runtime.all(deletionChecks))
    await check(change, account, container);
  endAccess(container, change, "deletion", userId);
  container.get(AuditLog).record(change, userId, "account.deletion-requested");
  container
    .get(SecurityNotices)
    .send(change, { userId, email: account.email }, () => deletionEmail(GRACE_DAYS, items, erased));
  await change
    .emit(new AccountDeletionRequestedEvent({ userId, deleteAt: deleteAt.toISOString() }))
    .commit();
  return deleteAt.toISOString();
}

export async function cancelDeletion(container: Container, session: CheckedCaller): Promise<void> {
  if (!session.deleteAt) return;
  const { userId } = session;
  const isPending = and(eq(identities.id, userId), isNotNull(identities.deleteAt));
  const change = changeBy(container, session).onlyIf(hasRow(identities, isPending));
  container.get(Accounts).update(change, userId, { deleteAt: null });
  // Each needs a request for deletion first, and those are counted.
  container
    .get(SecurityNotices)
    .send(change, session, () => deletionCancelledEmail(), { isExempt: true });
  container.get(AuditLog).record(change, userId, "account.deletion-cancelled");
  await change.emit(new AccountDeletionCancelledEvent({ userId })).commit();
}

export async function eraseOverdueAccounts(container: Container): Promise<void> {
  const isDue = lte(identities.deleteAt, container.now());
  const overdue = await container
    .get(Accounts)
    .select(isDue)
    .orderBy(identities.deleteAt)
    .limit(isOnFreePlan(container.env) ? 1 : ERASURES_PER_SWEEP);
  for (const account of overdue) {
    if (container.budget.room < container.budget.perListener) return;
    const isStillDue = and(eq(identities.id, account.id), isDue);
    try {
      const change = new Change(container).require(
        hasRow(identities, and(isStillDue, eq(identities.isBanned, account.isBanned))),
        () => new Error("The account changed just in time."),
      );
      // Or asking for deletion would be a way to outlive a ban.
      if (account.isBanned)
        change.add(
          container.db
            .insert(barredAddresses)
            .values({ hash: barredHash(account.email) })
            .onConflictDoNothing(),
        );
      await eraseAccount(container, change, account);
    } catch (error) {
      container.logError("erasure.failed", error, { userId: account.id });
      // To the back of the line, so that those which keep failing hold up no others.
      await container.db.update(identities).set({ deleteAt: container.now() }).where(isStillDue);
    }
  }
}

/** Erases the account now, and commits `change`. */
export function eraseAccount(
  container: Container,
  change: Change,
  account: Account,
): Promise<void> {
  return startErasure(container, change, account);
}
