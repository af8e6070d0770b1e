import { eq, not } from "drizzle-orm";
import { m } from "#messages/magic-links/en.ts";
import { Accounts, type Applicant } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidLink } from "../auth/errors.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { type ClaimedSignIn, ProvenAddress } from "../auth/login/by-proven-email.ts";
import { emailTokens, identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { rateLimited } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { magicLinkEmail } from "./emails.ts";

const PURPOSE = "magic-link";
const LINK_MINUTES = 10;

export class MagicLinks extends Service {
  readonly #tokens = this.container.get(EmailTokens);

  /** Every email gets a link: for one with no account, it makes one. */
  async request(email: string, redirect?: string): Promise<void> {
    const userId = (await this.container.get(Accounts).find(eq(identities.email, email)))?.id;
    const change = new Change(this.container);
    const hasFresh = hasRow(
      emailTokens,
      this.#tokens.isFresh(PURPOSE, { userId, email }, LINK_MINUTES * 60),
    );
    this.container
      .get(Throttle)
      .take(change, this.#tokens.limits(PURPOSE, email, not(hasFresh)), (wait) =>
        rateLimited(wait, m.useNewestLink()),
      );
    const token = this.#tokens.issue(change, PURPOSE, { userId, email }, LINK_MINUTES * 60);
    this.container
      .get(Mailer)
      .send(change, { userId, email }, () => magicLinkEmail(token, LINK_MINUTES, redirect));
    this.container.get(AuditLog).record(change, userId ?? null, "magic-link.requested");
    await change.commit();
  }

  async verify(
    token: string,
    inviteCode?: string,
    fields?: Applicant["fields"],
  ): Promise<ClaimedSignIn> {
    const link = await this.#tokens.find(PURPOSE, token);
    if (!link) throw invalidLink();
    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, token);
    const address = this.container.get(ProvenAddress);
    const claim = await address.claim(change, { email: link.email, inviteCode, fields });
    // A link from before the account was made is not among those that a reset or a ban ends.
    if (!claim.isNew && link.userId !== claim.account.id) throw invalidLink();
    return address.signIn(change, claim, PURPOSE);
  }
}
