import { type Account, Accounts } from "../auth/accounts.ts";
import { type Actor, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { AuthService, type PasswordAttempt } from "../auth/auth-service.ts";
import { passwordChangedEmail } from "../auth/emails.ts";
import { wrongPassword } from "../auth/errors.ts";
import { Passwords } from "../auth/passwords.ts";
import { isUnchanged } from "../auth/sign-in.ts";
import { Service } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { PasswordChangedEvent } from "./events.ts";

export class PasswordChange extends Service {
  async change(actor: Actor, current: PasswordAttempt, newPassword: string): Promise<Account> {
    const passwords = this.container.get(Passwords);
    const accounts = this.container.get(Accounts);
    const refusal = () => wrongPassword("currentPassword");
    await passwords.requireAcceptable(newPassword, "newPassword");
    const change = changeBy(this.container, actor);
    const account = await this.container.get(AuthService).checkPassword(change, current, refusal);
    const { id: userId, email } = account;

    change.require(isUnchanged(account), refusal);
    accounts.update(change, userId, { passwordHash: await passwords.hash(newPassword) });
    const securityStamp = accounts.endCredentials(change, userId, actor.sessionId);
    this.container.get(AuditLog).record(change, userId, "password.changed");
    this.container.get(Mailer).send(change, { userId, email }, passwordChangedEmail());
    await change.emit(new PasswordChangedEvent({ userId })).commit();
    return { ...account, securityStamp };
  }
}
