import { eq, not } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import { type Caller, changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidLink } from "../auth/errors.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { UndoLog } from "../auth/recovery/undo-log.ts";
import { Unsettled } from "../auth/recovery/unsettled-accounts.ts";
import { identities } from "../auth/schema.ts";
import type { LiveSession } from "../auth/sessions/lookup.ts";
import type { Credential } from "../auth/sessions/read-credential.ts";
import { SignUpRules } from "../auth/sign-up-policy.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { Throttle } from "../platform/throttle.ts";
import { EarlierEmails } from "./earlier-emails.ts";
import {
  addressChangedEmail,
  addressChangeRequestedEmail,
  confirmAddressEmail,
  movedHereEmail,
} from "./emails.ts";

const PURPOSE = "change-email";
const LINK_HOURS = 24;

export class EmailChange extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #tokens = this.container.get(EmailTokens);
  readonly #mailer = this.container.get(Mailer);
  readonly #notices = this.container.get(SecurityNotices);

  async request(session: LiveSession, newEmail: string): Promise<void> {
    const { userId, email } = session;
    const throttle = this.container.get(Throttle);
    // Counted apart, so that asking about taken emails is rate limited too.
    const counting = new Change(this.container);
    throttle.take(counting, [
      ...this.#tokens.limits(PURPOSE, newEmail),
      throttle.limit("mailPerAddress", `${PURPOSE}-notice`, email),
    ]);
    await counting.commit();
    await this.container.get(SignUpRules).requireAllowed(newEmail, "newEmail");

    const change = changeBy(this.container, session);
    this.#accounts.requireAvailable(change, newEmail, { userId, field: "newEmail" });
    this.#tokens.revoke(change, userId, PURPOSE);
    const token = this.#tokens.issue(
      change,
      PURPOSE,
      { userId, email: newEmail },
      LINK_HOURS * 3600,
    );
    this.#mailer.send(change, { userId, email: newEmail }, () =>
      confirmAddressEmail(token, LINK_HOURS),
    );
    this.#notices.send(change, session, () => addressChangeRequestedEmail());
    this.container.get(AuditLog).record(change, userId, "email.change-requested");
    await change.commit();
  }

  async findPending(userId: string): Promise<{ email: string; expiresAt: string } | null> {
    const link = await this.#tokens.findFor(PURPOSE, userId);
    return link ? { email: link.email, expiresAt: link.expiresAt.toISOString() } : null;
  }

  async cancel(actor: Caller): Promise<void> {
    if (!(await this.findPending(actor.userId))) return;
    const change = changeBy(this.container, actor);
    this.#tokens.revoke(change, actor.userId, PURPOSE);
    this.container.get(AuditLog).record(change, actor.userId, "email.change-cancelled");
    await change.commit();
  }

  async confirm(token: string, credential?: Credential): Promise<void> {
    const link = await this.#tokens.find(PURPOSE, token);
    const account = link?.userId && (await this.#accounts.find(eq(identities.id, link.userId)));
    if (!link || !account) throw invalidLink();
    const userId = account.id;
    const { email } = link;
    await this.container.get(SignUpRules).requireAllowed(email);

    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, token);
    this.#accounts.requireAvailable(change, email, { userId });
    // Before the move, after which no browser is known to the account.
    const unsettled = this.container.get(Unsettled);
    const moved = { id: userId, email };
    unsettled.settle(change, moved);
    unsettled.mark(change, moved, not(unsettled.isHeldByCaller(account, credential)));
    this.container.get(EarlierEmails).move(change, account, email);
    // Or a login that began with the old email could still finish.
    this.#accounts.replaceStamp(change, userId);
    this.#tokens.revoke(change, userId);
    this.#accounts.noteNoLinks(change, userId);
    const action = "email.changed";
    // An owner who moves back by hand must not give the intruder's email a link that undoes it.
    const log = this.container.get(UndoLog);
    const wayBack = await log.findOldest(userId, email);
    if (wayBack) log.endLaterElsewhere(change, wayBack);
    const undo = wayBack ? undefined : { action };
    if (this.#notices.send(change, { ...account, userId }, () => addressChangedEmail(), { undo }))
      this.#mailer.send(change, { userId, email }, () => movedHereEmail(this.config.auth.undoDays));
    this.container.get(AuditLog).record(change, userId, action);
    await change.commit();
  }
}
