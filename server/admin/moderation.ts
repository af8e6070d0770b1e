import { eq } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import { type Actor, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { EmailTokens } from "../auth/email-tokens.ts";
import { PasswordReset } from "../auth/password-reset.ts";
import { sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import { Service } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { forbidden } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { bannedEmail, unbannedEmail } from "./emails.ts";
import { UserBannedEvent, UserUnbannedEvent } from "./events.ts";
import { banReasons } from "./schema.ts";
import { UserDirectory } from "./user-directory.ts";

/** What an admin can do to a user. Each act lands in that user's history, with the admin's id. */
export class Moderation extends Service {
  readonly #accounts = this.container.get(Accounts);

  async ban(admin: Actor, userId: string, reason: string): Promise<void> {
    if (userId === admin.userId) throw forbidden("You cannot ban yourself.");
    const { change, account } = await this.#act(admin, userId, "admin.banned", reason);
    this.#accounts.update(change, userId, { isBanned: true });
    this.#accounts.endCredentials(change, userId);
    change.add(
      this.db
        .insert(banReasons)
        .values({ userId, reason })
        .onConflictDoUpdate({ target: banReasons.userId, set: { reason } }),
    );
    this.container.get(Mailer).send(change, { userId, email: account.email }, bannedEmail(reason));
    await change.emit(new UserBannedEvent({ userId, adminId: admin.userId, reason })).commit();
  }

  async unban(admin: Actor, userId: string, reason?: string): Promise<void> {
    const { change, account } = await this.#act(admin, userId, "admin.unbanned", reason);
    if (!account.isBanned) return;
    this.#accounts.update(change, userId, { isBanned: false });
    change.add(this.db.delete(banReasons).where(eq(banReasons.userId, userId)));
    this.container.get(Mailer).send(change, { userId, email: account.email }, unbannedEmail());
    await change.emit(new UserUnbannedEvent({ userId, adminId: admin.userId })).commit();
  }

  async endSessions(admin: Actor, userId: string): Promise<void> {
    const { change } = await this.#act(admin, userId, "admin.ended-sessions");
    this.container.get(SessionService).end(change, eq(sessions.userId, userId));
    await change.commit();
  }

  async sendResetLink(admin: Actor, userId: string): Promise<void> {
    const { change, account } = await this.#act(admin, userId, "admin.sent-reset-link");
    this.container
      .get(Throttle)
      .take(change, this.container.get(EmailTokens).limits("admin-reset", account.email));
    this.container.get(PasswordReset).sendLink(change, account);
    await change.commit();
  }

  async #act(admin: Actor, userId: string, action: string, detail?: string) {
    const account = await this.container.get(UserDirectory).require(userId);
    const change = changeBy(this.container, admin);
    this.container.get(AuditLog).recordBy(change, admin.userId, { userId, action, detail });
    return { change, account };
  }
}
