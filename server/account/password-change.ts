import { not } from "drizzle-orm";
import { m } from "#messages/account/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { AuthService, type PasswordAttempt } from "../auth/auth-service.ts";
import { wrongPassword } from "../auth/errors.ts";
import { passwordChangedEmail } from "../auth/links/emails.ts";
import { hasPassword, WaysIn } from "../auth/login-methods.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { Passwords } from "../auth/passwords.ts";
import { Recovery } from "../auth/recovery/recover.ts";
import { SessionService } from "../auth/session-service.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import { isUnchanged } from "../auth/sign-in.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { PasswordChangedEvent } from "./events.ts";

export class PasswordChange extends Service {
  async change(actor: Caller, current: PasswordAttempt, newPassword: string): Promise<Account> {
    const passwords = this.container.get(Passwords);
    const accounts = this.container.get(Accounts);
    const refusal = () => wrongPassword("currentPassword");
    await passwords.requireAcceptable(newPassword, "newPassword");
    const change = changeBy(this.container, actor);
    const account = await this.container.get(AuthService).checkPassword(change, current, refusal);
    const userId = account.id;

    change.require(isUnchanged(account), refusal);
    accounts.update(change, userId, { passwordHash: await passwords.hash(newPassword) });
    const securityStamp = this.#endOthers(change, account, actor);
    const action = "password.changed";
    this.container.get(AuditLog).record(change, userId, action);
    this.container
      .get(SecurityNotices)
      .send(change, { ...account, userId }, () => passwordChangedEmail(), { undo: { action } });
    this.container.get(SessionService).replaceToken(change, actor);
    await change.emit(new PasswordChangedEvent({ userId })).commit();
    return { ...account, securityStamp };
  }

  async add(session: LiveSession, newPassword: string): Promise<void> {
    const passwords = this.container.get(Passwords);
    await passwords.requireAcceptable(newPassword, "newPassword");
    const alreadySet = () => forbidden(m.youHaveAPassword());
    const change = changeBy(this.container, session).require(
      not(hasPassword(session.userId)),
      alreadySet,
    );
    this.container
      .get(Accounts)
      .update(change, session.userId, { passwordHash: await passwords.hash(newPassword) });
    this.container
      .get(WaysIn)
      .add(change, session, { action: "password.added", sentence: m.passwordAdded });
    await change.commit();
  }

  /** The other sessions end, since that password may have opened them. */
  async remove(session: LiveSession): Promise<void> {
    const waysIn = this.container.get(WaysIn);
    const accounts = this.container.get(Accounts);
    const account = await accounts.require(session.userId);
    const change = changeBy(this.container, session).require(hasPassword(session.userId), () =>
      missing(m.noPassword()),
    );
    accounts.update(change, session.userId, { passwordHash: null });
    waysIn.requireOneLeft(change, session.userId);
    this.#endOthers(change, account, session);
    waysIn.announce(change, session, "password.removed", m.passwordRemoved);
    this.container.get(SessionService).replaceToken(change, session);
    await change.commit();
  }

  #endOthers(change: Change, account: Account, { sessionId }: Caller): string {
    const options = { keepSessionId: sessionId };
    return this.container.get(Recovery).recover(change, "passwordChange", account, options);
  }
}
