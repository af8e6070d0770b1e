// What an admin can do to a user. Each act lands in that user's history, with the admin's id.
import { and, eq, isNull, not } from "drizzle-orm";
import { m } from "#messages/admin/en.ts";
import { eraseAccount } from "../account/deletion.ts";
import {
  moveToEmail,
  requireEarlierEmail,
  unblockEarlierEmails,
} from "../account/earlier-emails.ts";
import { AccountDeletionCancelledEvent } from "../account/events.ts";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { mailLimits } from "../auth/links/tokens.ts";
import { isBarred, requireAvailableEmail } from "../auth/login/email-availability.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { endAccess, logOutEverywhere } from "../auth/recovery/log-out-everywhere.ts";
import { findLosses } from "../auth/recovery/losses.ts";
import { sendResetLink } from "../auth/recovery/password-reset.ts";
import { recoverForInboxOwner, recover } from "../auth/recovery/recover.ts";
import { barredAddresses, identities, undoLinks } from "../auth/schema.ts";
import type { Caller } from "../auth/sessions/caller.ts";
import { deletionChecks } from "../auth/user-data.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { forbidden, invalidInput, missing } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import {
  bannedEmail,
  emailReplacedEmail,
  emailRestoredEmail,
  secondFactorClearedEmail,
  sessionsEndedEmail,
  unbannedEmail,
} from "./emails.ts";
import { UserBannedEvent, UserUnbannedEvent } from "./events.ts";
import { hasFactorToClear, hasSessionsToEnd } from "./offers.ts";
import { banReasons } from "./schema.ts";
import { requireAccountOf } from "./user-directory.ts";

export async function banUser(
  container: Container,
  admin: Caller,
  userId: string,
  reason: string,
): Promise<void> {
  if (userId === admin.userId) throw forbidden(m.cannotBanYourself());
  const [{ change, account, to }, { items }] = await Promise.all([
    actOn(container, admin, userId, "admin.banned", reason),
    findLosses(container, { userId }, "ban"),
  ]);
  const hasReason = and(eq(banReasons.userId, userId), eq(banReasons.reason, reason));
  if (account.isBanned) change.onlyIf(not(hasRow(banReasons, hasReason)));
  container.get(Accounts).update(change, userId, { isBanned: true });
  recover(container, change, "ban", account);
  change.add(
    container.db
      .insert(banReasons)
      .values({ userId, reason })
      .onConflictDoUpdate({ target: banReasons.userId, set: { reason } }),
  );
  container.get(Mailer).send(change, to, () => bannedEmail(reason, items));
  await change.emit(new UserBannedEvent({ userId, adminId: admin.userId, reason })).commit();
}

/** False if the user was not banned. */
export async function unbanUser(
  container: Container,
  admin: Caller,
  userId: string,
  reason?: string,
): Promise<boolean> {
  const change = changeBy(container, admin);
  const [{ account }] = await Promise.all([
    actOn(container, admin, userId, "admin.unbanned", reason, change),
    unblockEarlierEmails(container, change, userId),
  ]);
  if (!account.isBanned) return false;
  container.get(Accounts).update(change, userId, { isBanned: false });
  change.add(container.db.delete(banReasons).where(eq(banReasons.userId, userId)));
  container.get(Mailer).send(change, { userId, email: account.email }, () => unbannedEmail());
  await change.emit(new UserUnbannedEvent({ userId, adminId: admin.userId })).commit();
  return true;
}

/** False if there was nothing to end. */
export async function endUsersSessions(
  container: Container,
  admin: Caller,
  userId: string,
): Promise<boolean> {
  const [{ change, to }, losses] = await Promise.all([
    actOn(container, admin, userId, "admin.ended-sessions"),
    findLosses(container, { userId }, "endSessions"),
  ]);
  if (!hasSessionsToEnd(container, losses)) return false;
  endAccess(container, change, "endSessions", userId);
  container
    .get(SecurityNotices)
    .send(change, to, () => sessionsEndedEmail(losses.items), { isExempt: true });
  await change.commit();
  return true;
}

export async function sendResetLinkTo(
  container: Container,
  admin: Caller,
  userId: string,
): Promise<void> {
  const { change, account } = await actOn(container, admin, userId, "admin.sent-reset-link");
  container.get(Throttle).take(change, mailLimits(container, "admin-reset", account.email));
  sendResetLink(container, change, account);
  await change.commit();
}

/** For someone who is locked out, and whose undo link has run out. */
export async function clearSecondFactor(
  container: Container,
  admin: Caller,
  userId: string,
  reason: string,
): Promise<void> {
  // Or an admin's password would be enough to remove their own.
  if (userId === admin.userId) throw forbidden(m.cannotClearOwn());
  const [{ change, account, to }, losses] = await Promise.all([
    actOn(container, admin, userId, "admin.cleared-second-factor", reason),
    findLosses(container, { userId }, "clearSecondFactor"),
  ]);
  if (!hasFactorToClear(account, losses)) throw forbidden(m.noFactorToClear());
  recover(container, change, "clearSecondFactor", account);
  container.get(SecurityNotices).send(change, to, () => secondFactorClearedEmail(losses.items), {
    isExempt: true,
  });
  await change.commit();
}

/** For an account that someone else moved, once no undo link can bring it back. */
export async function restoreEmail(
  container: Container,
  admin: Caller,
  userId: string,
  email: string,
  reason: string,
): Promise<void> {
  // Or an admin's password would be enough to move their own.
  if (userId === admin.userId) throw forbidden(m.cannotRestoreOwn());
  const [{ change, account, to }, { items }] = await Promise.all([
    actOn(container, admin, userId, "admin.restored-email", `${email}: ${reason}`),
    findLosses(container, { userId }, "restoreEmail"),
  ]);
  requireEarlierEmail(container, change, userId, email, () =>
    invalidInput({ email: [m.notAnEarlierEmail()] }),
  );
  // The locked-out owner may have made a new account here, and moved it away to make room.
  change.add(container.db.delete(undoLinks).where(eq(undoLinks.email, email)));
  requireAvailableEmail(container, change, email, { userId, field: "email" });
  container.get(Accounts).update(change, userId, { deleteAt: null });
  if (account.deleteAt) change.emit(new AccountDeletionCancelledEvent({ userId }));
  const restored = recoverForInboxOwner(container, change, { ...account, email }, null, {
    cause: "restoreEmail",
  });
  moveToEmail(container, change, account, email);
  const notices = container.get(SecurityNotices);
  notices.send(change, to, () => emailReplacedEmail(reason), {
    isExempt: true,
  });
  notices.send(change, { userId, email }, () => emailRestoredEmail(reason, account, items), {
    isExempt: true,
  });
  // The password is gone, and a stranger may have used up this email's resets.
  sendResetLink(container, change, restored);
  await change.commit();
}

/** Frees an email that a stranger registered, where a ban would block its real owner too. */
export async function eraseUnverified(
  container: Container,
  admin: Caller,
  userId: string,
): Promise<void> {
  if (userId === admin.userId) throw forbidden(m.cannotEraseYourself());
  const account = await requireAccountOf(container, userId);
  const change = changeBy(container, admin).require(
    hasRow(identities, and(eq(identities.id, userId), isNull(identities.emailVerifiedAt))),
    () => forbidden(m.onlyUnverified()),
  );
  logOutEverywhere(container, change, userId);
  for (const check of container.runtime.all(deletionChecks))
    await check(change, account, container);
  container
    .get(AuditLog)
    .record(change, admin.userId, "admin.erased-unverified-account", mask(account.email));
  await eraseAccount(container, change, account);
}

/** Lifts the ban that outlived an erased account. */
export async function unbarAddress(
  container: Container,
  admin: Caller,
  email: string,
): Promise<void> {
  const change = changeBy(container, admin)
    .require(hasRow(barredAddresses, isBarred(email)), () => missing(m.notBarred()))
    .add(container.db.delete(barredAddresses).where(isBarred(email)));
  container.get(AuditLog).record(change, admin.userId, "admin.unbarred-address", mask(email));
  await change.commit();
}

async function actOn(
  container: Container,
  admin: Caller,
  userId: string,
  action: string,
  detail?: string,
  change = changeBy(container, admin),
) {
  const account = await requireAccountOf(container, userId);
  container.get(AuditLog).recordBy(change, admin.userId, { userId, action, detail });
  return { change, account, to: { userId, email: account.email } };
}

/** Enough for an admin to tell which it was, without keeping an erased user's email. */
const mask = (email: string) => email.replace(/(?<=^.).*(?=@)/, "…");
