import { eq } from "drizzle-orm";
import { Accounts, emailIsFree } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { EmailTokens } from "../auth/email-tokens.ts";
import { emailTaken, invalidLink } from "../auth/errors.ts";
import { EmailVerifiedEvent } from "../auth/events.ts";
import { identities } from "../auth/schema.ts";
import type { LiveSession } from "../auth/session-lookup.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { Mailer } from "../platform/email/email.ts";
import { AppError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { addressChangedEmail, addressChangeRequestedEmail, confirmAddressEmail } from "./emails.ts";
import { EmailChangedEvent } from "./events.ts";

const PURPOSE = "change-email";
const LINK_HOURS = 24;

export class EmailChange extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #tokens = this.container.get(EmailTokens);
  readonly #mailer = this.container.get(Mailer);

  async request(session: LiveSession, newEmail: string): Promise<void> {
    const { userId, email } = session;
    const throttle = this.container.get(Throttle);
    // Counted apart, so that asking about taken addresses is throttled too.
    const counting = new Change(this.container);
    throttle.take(counting, [
      ...this.#tokens.limits(PURPOSE, newEmail),
      throttle.limit("mailPerAddress", `${PURPOSE}-notice`, email),
    ]);
    await counting.commit();

    const change = changeBy(this.container, session).require(emailIsFree(newEmail), () =>
      emailTaken("newEmail"),
    );
    this.#tokens.revoke(change, userId, PURPOSE);
    const token = this.#tokens.issue(
      change,
      PURPOSE,
      { userId, email: newEmail },
      LINK_HOURS * 3600,
    );
    this.#mailer.send(change, { userId, email: newEmail }, confirmAddressEmail(token, LINK_HOURS));
    this.#mailer.send(change, session, addressChangeRequestedEmail(newEmail));
    this.container.get(AuditLog).record(change, userId, "email.change-requested");
    await change.commit();
  }

  async confirm(token: string): Promise<void> {
    const link = await this.#tokens.find(PURPOSE, token);
    const account = link?.userId && (await this.#accounts.find(eq(identities.id, link.userId)));
    if (!link || !account) throw invalidLink();
    const { id: userId, email: previousEmail } = account;
    const { email } = link;

    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, token);
    change.require(
      emailIsFree(email),
      () => new AppError("EMAIL_TAKEN", "CONFLICT", emailTaken().message),
    );
    // The new stamp stops sign-ins that began with the old address.
    this.#accounts.update(change, userId, {
      email,
      emailVerifiedAt: this.container.now(),
      securityStamp: randomToken(8),
    });
    this.#tokens.revoke(change, userId);
    this.#mailer.send(change, { userId, email: previousEmail }, addressChangedEmail(email));
    this.container.get(AuditLog).record(change, userId, "email.changed");
    change.emit(new EmailChangedEvent({ userId, email, previousEmail }));
    await change.emit(new EmailVerifiedEvent({ userId, email })).commit();
  }
}
