// Sends verification links, and marks an email as verified.
import { not } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Service } from "../../platform/container.ts";
import { Mailer } from "../../platform/email/email.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import { changeBy } from "../actor.ts";
import { AuditLog } from "../audit.ts";
import { EmailVerifiedEvent } from "../events.ts";
import { Unsettled } from "../recovery/unsettled-accounts.ts";
import type { LiveSession } from "../sessions/lookup.ts";
import type { Credential } from "../sessions/read-credential.ts";
import { verificationEmail } from "./emails.ts";
import { EmailTokens } from "./tokens.ts";

export const VERIFY_EMAIL = "verify-email";
const LINK_HOURS = 48;

export class EmailVerification extends Service {
  readonly #tokens = this.container.get(EmailTokens);
  readonly #unsettled = this.container.get(Unsettled);

  sendLink(change: Change, to: { userId: string; email: string }, redirect?: string): void {
    this.container.get(Throttle).take(change, this.#tokens.limits(VERIFY_EMAIL, to.email));
    const token = this.#tokens.issue(change, VERIFY_EMAIL, to, LINK_HOURS * 3600);
    this.container
      .get(Mailer)
      .send(change, to, () => verificationEmail(token, LINK_HOURS, redirect));
  }

  async resendLink(session: LiveSession, redirect?: string): Promise<void> {
    if (session.emailVerifiedAt) return;
    const change = changeBy(this.container, session);
    this.sendLink(change, session, redirect);
    await change.commit();
  }

  /** The link proves the inbox. Unless the caller proves the account too, that is left unsettled. */
  async verify(token: string, credential?: Credential): Promise<void> {
    const account = await this.#tokens.requireAccount(VERIFY_EMAIL, token);
    const change = new Change(this.container);
    this.#tokens.spend(change, VERIFY_EMAIL, token);
    const isHolder = this.#unsettled.isHeldByCaller(account, credential);
    if (account.emailVerifiedAt) this.#unsettled.settle(change, account, isHolder);
    else {
      this.markVerified(change, account);
      this.#unsettled.mark(change, account, not(isHolder));
    }
    await change.commit();
  }

  /** For any flow in which whoever holds the account has shown that they read its mail. */
  markVerified(change: Change, account: Account): void {
    const { id: userId, email, emailVerifiedAt } = account;
    this.#unsettled.settle(change, account);
    if (emailVerifiedAt) return;
    this.container.get(Accounts).update(change, userId, { emailVerifiedAt: this.container.now() });
    this.#tokens.revoke(change, userId, VERIFY_EMAIL);
    this.container.get(AuditLog).record(change, userId, "email.verified");
    change.emit(new EmailVerifiedEvent({ userId, email }));
  }
}
