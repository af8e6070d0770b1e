// Sends password reset links, and resets the password.
import { eq } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Service } from "../../platform/container.ts";
import { Mailer } from "../../platform/email/email.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import { AuditLog } from "../audit.ts";
import { PasswordResetCompletedEvent, PasswordResetRequestedEvent } from "../events.ts";
import { passwordChangedEmail, passwordResetEmail } from "../links/emails.ts";
import { EmailTokens } from "../links/tokens.ts";
import { SecurityNotices } from "../notices.ts";
import { Passwords } from "../passwords.ts";
import { identities } from "../schema.ts";
import { Recovery } from "./recover.ts";
import { UndoLog } from "./undo-log.ts";
import { Inventory } from "./what-stays.ts";

const PURPOSE = "reset-password";

export class PasswordReset extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #tokens = this.container.get(EmailTokens);
  readonly #throttle = this.container.get(Throttle);

  /** An unknown email gets the same answer, rate limit and round trips, to prevent enumeration. */
  async request(email: string, redirect?: string): Promise<void> {
    const account = await this.#accounts.find(eq(identities.email, email));
    const change = new Change(this.container);
    this.#throttle.take(change, this.#tokens.recoveryLimits(PURPOSE, email, account?.id));
    if (account) {
      this.sendLink(change, account, redirect);
      this.container.get(AuditLog).record(change, account.id, "password.reset-requested");
    }
    await change.commit();
  }

  sendLink(change: Change, { id: userId, email }: Account, redirect?: string): void {
    const hours = this.config.auth.passwordResetTokenExpiryHours;
    const token = this.#tokens.issue(change, PURPOSE, { userId, email }, hours * 3600);
    this.container
      .get(Mailer)
      .send(change, { userId, email }, () => passwordResetEmail(token, hours, redirect));
    change.emit(new PasswordResetRequestedEvent({ userId, email }));
  }

  async complete(token: string, newPassword: string, keep?: string[]): Promise<Account> {
    const passwords = this.container.get(Passwords);
    const recovery = this.container.get(Recovery);
    const account = await this.#tokens.requireAccount(PURPOSE, token);
    await passwords.requireAcceptable(newPassword, "newPassword");
    const passwordHash = await passwords.hash(newPassword);
    const { id: userId, email } = account;
    const plan = await this.container.get(Inventory).plan({ userId, email }, { keep });

    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, token);
    this.#throttle.count(change, [this.#tokens.wasUsed(token)]);
    const recovered = recovery.handOver(change, account, passwordHash, plan);
    const action = "password.reset";
    this.container.get(AuditLog).record(change, userId, action);
    const to = { userId, email, emailVerifiedAt: recovered.emailVerifiedAt };
    const undoToken = this.container
      .get(SecurityNotices)
      .send(change, to, () => passwordChangedEmail(plan.items), {
        undo: { action },
        isExempt: true,
      });
    if (undoToken) this.container.get(UndoLog).replaceEarlier(change, to, undoToken);
    await change.emit(new PasswordResetCompletedEvent({ userId, email })).commit();
    return recovered;
  }
}
