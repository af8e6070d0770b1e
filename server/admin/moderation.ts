import { and, eq, isNull, not } from "drizzle-orm";
import { m } from "#messages/admin/en.ts";
import { AccountDeletion } from "../account/deletion.ts";
import { EarlierEmails } from "../account/earlier-emails.ts";
import { AccountDeletionCancelledEvent } from "../account/events.ts";
import { Accounts, isBarred } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { type Addition, additions, kindOf } from "../auth/credentials.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { WaysIn } from "../auth/login-methods.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { PasswordReset } from "../auth/recovery/password-reset.ts";
import { Recovery } from "../auth/recovery/recover.ts";
import { UndoLog } from "../auth/recovery/undo-log.ts";
import { barredAddresses, identities, sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import { deletionChecks } from "../auth/user-data.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { forbidden, invalidInput, missing } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import {
  bannedEmail,
  emailReplacedEmail,
  emailRestoredEmail,
  secondFactorClearedEmail,
  unbannedEmail,
} from "./emails.ts";
import { UserBannedEvent, UserUnbannedEvent } from "./events.ts";
import { banReasons } from "./schema.ts";
import { UserDirectory } from "./user-directory.ts";

/** What an admin can do to a user. Each act lands in that user's history, with the admin's id. */
export class Moderation extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #recovery = this.container.get(Recovery);

  async ban(admin: Caller, userId: string, reason: string): Promise<void> {
    if (userId === admin.userId) throw forbidden(m.cannotBanYourself());
    const { change, account } = await this.#act(admin, userId, "admin.banned", reason);
    const hasReason = and(eq(banReasons.userId, userId), eq(banReasons.reason, reason));
    if (account.isBanned) change.onlyIf(not(hasRow(banReasons, hasReason)));
    this.#accounts.update(change, userId, { isBanned: true });
    this.#recovery.recover(change, "ban", account);
    change.add(
      this.db
        .insert(banReasons)
        .values({ userId, reason })
        .onConflictDoUpdate({ target: banReasons.userId, set: { reason } }),
    );
    this.container
      .get(Mailer)
      .send(change, { userId, email: account.email }, () => bannedEmail(reason));
    await change.emit(new UserBannedEvent({ userId, adminId: admin.userId, reason })).commit();
  }

  async unban(admin: Caller, userId: string, reason?: string): Promise<void> {
    const change = changeBy(this.container, admin);
    const [{ account }] = await Promise.all([
      this.#act(admin, userId, "admin.unbanned", reason, change),
      this.container.get(EarlierEmails).unblock(change, userId),
    ]);
    if (!account.isBanned) return;
    this.#accounts.update(change, userId, { isBanned: false });
    change.add(this.db.delete(banReasons).where(eq(banReasons.userId, userId)));
    this.container
      .get(Mailer)
      .send(change, { userId, email: account.email }, () => unbannedEmail());
    await change.emit(new UserUnbannedEvent({ userId, adminId: admin.userId })).commit();
  }

  async endSessions(admin: Caller, userId: string): Promise<void> {
    const service = this.container.get(SessionService);
    // Keys and tokens would otherwise leave the user logged in.
    const isLogin = (it: Addition) => ["apiKeys", "tokens"].includes(kindOf(it));
    const lists = this.container.runtime
      .all(additions)
      .filter(isLogin)
      .map(async (it) => (await it.list?.(userId, () => undefined, this.container)) ?? [it]);
    const [{ change }, ...logins] = await Promise.all([
      this.#act(admin, userId, "admin.ended-sessions"),
      service.list(userId),
      ...lists,
    ]);
    if (logins.flat().length === 0) return;
    service.end(change, eq(sessions.userId, userId));
    this.container.get(WaysIn).clear(change, userId, isLogin);
    await change.commit();
  }

  async sendResetLink(admin: Caller, userId: string): Promise<void> {
    const { change, account } = await this.#act(admin, userId, "admin.sent-reset-link");
    this.container
      .get(Throttle)
      .take(change, this.container.get(EmailTokens).limits("admin-reset", account.email));
    this.container.get(PasswordReset).sendLink(change, account);
    await change.commit();
  }

  /** For someone who is locked out, and whose undo link has run out. */
  async clearSecondFactor(admin: Caller, userId: string, reason: string): Promise<void> {
    // Or an admin's password would be enough to remove their own.
    if (userId === admin.userId) throw forbidden(m.cannotClearOwn());
    const { change, account } = await this.#act(
      admin,
      userId,
      "admin.cleared-second-factor",
      reason,
    );
    this.#recovery.recover(change, "clearSecondFactor", account);
    this.container
      .get(SecurityNotices)
      .send(change, { userId, email: account.email }, () => secondFactorClearedEmail(), {
        isExempt: true,
      });
    await change.commit();
  }

  /** For an account that someone else moved, once no undo link can bring it back. */
  async restoreEmail(admin: Caller, userId: string, email: string, reason: string): Promise<void> {
    // Or an admin's password would be enough to move their own.
    if (userId === admin.userId) throw forbidden(m.cannotRestoreOwn());
    const { change, account } = await this.#act(admin, userId, "admin.restored-email", reason);
    const earlier = this.container.get(EarlierEmails);
    earlier.require(change, userId, email, () => invalidInput({ email: [m.notAnEarlierEmail()] }));
    // The locked-out owner may have made a new account here, and moved it away to make room.
    this.container.get(UndoLog).release(change, email);
    this.#accounts.requireAvailable(change, email, { userId, field: "email" });
    this.#accounts.update(change, userId, { deleteAt: null });
    if (account.deleteAt) change.emit(new AccountDeletionCancelledEvent({ userId }));
    const restored = this.#recovery.handOver(change, { ...account, email }, null, {
      cause: "restoreEmail",
    });
    earlier.move(change, account, email);
    const notices = this.container.get(SecurityNotices);
    notices.send(change, { userId, email: account.email }, () => emailReplacedEmail(reason), {
      isExempt: true,
    });
    notices.send(change, { userId, email }, () => emailRestoredEmail(reason), { isExempt: true });
    // The password is gone, and a stranger may have used up this email's resets.
    this.container.get(PasswordReset).sendLink(change, restored);
    await change.commit();
  }

  /** Frees an email that a stranger registered, where a ban would block its real owner too. */
  async eraseUnverified(admin: Caller, userId: string): Promise<void> {
    if (userId === admin.userId) throw forbidden(m.cannotEraseYourself());
    const account = await this.container.get(UserDirectory).require(userId);
    const change = changeBy(this.container, admin).require(
      hasRow(identities, and(eq(identities.id, userId), isNull(identities.emailVerifiedAt))),
      () => forbidden(m.onlyUnverified()),
    );
    this.#accounts.endCredentials(change, userId);
    for (const check of this.container.runtime.all(deletionChecks))
      await check(change, account, this.container);
    this.container.get(AuditLog).record(change, admin.userId, "admin.erased-unverified-account");
    await this.container.get(AccountDeletion).erase(change, account);
  }

  /** Lifts the ban that outlived an erased account. */
  async unbarAddress(admin: Caller, email: string): Promise<void> {
    const change = changeBy(this.container, admin)
      .require(hasRow(barredAddresses, isBarred(email)), () => missing(m.notBarred()))
      .add(this.db.delete(barredAddresses).where(isBarred(email)));
    this.container.get(AuditLog).record(change, admin.userId, "admin.unbarred-address");
    await change.commit();
  }

  async #act(
    admin: Caller,
    userId: string,
    action: string,
    detail?: string,
    change = changeBy(this.container, admin),
  ) {
    const account = await this.container.get(UserDirectory).require(userId);
    this.container.get(AuditLog).recordBy(change, admin.userId, { userId, action, detail });
    return { change, account };
  }
}
