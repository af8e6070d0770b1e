// Login and sign-up for methods that prove an email, such as a provider or a magic link.
import { and, eq, isNull } from "drizzle-orm";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { type Account, Accounts, type Applicant } from "./accounts.ts";
import { AuditLog } from "./audit.ts";
import { EmailTokens } from "./email-tokens.ts";
import { VERIFY_EMAIL } from "./email-verification.ts";
import { invalidLink } from "./errors.ts";
import { Recovery } from "./recovery.ts";
import { identities } from "./schema.ts";
import { type SignIn, SignInService } from "./sign-in.ts";

export interface Claim {
  account: Account;
  isNew: boolean;
  /** The account was unverified, so its password and sessions were dropped. Tell the user. */
  wasReclaimed: boolean;
}

export type ClaimedSignIn = SignIn & Pick<Claim, "wasReclaimed">;

export class ProvenAddress extends Service {
  readonly #accounts = this.container.get(Accounts);

  /** Gives the email's account to its owner, creating it in `change` if there is none. */
  async claim(change: Change, applicant: Applicant): Promise<Claim> {
    const account = await this.#accounts.find(eq(identities.email, applicant.email));
    if (!account) {
      return {
        account: await this.#accounts.create(change, { ...applicant, isEmailProven: true }),
        isNew: true,
        wasReclaimed: false,
      };
    }
    if (account.emailVerifiedAt) return { account, isNew: false, wasReclaimed: false };
    return this.#takeBack(change, account);
  }

  /** "I did not sign up": the reader of a verification link takes the account from whoever did. */
  async reclaim(token: string): Promise<ClaimedSignIn> {
    const tokens = this.container.get(EmailTokens);
    const account = await tokens.requireAccount(VERIFY_EMAIL, token);
    const change = new Change(this.container);
    tokens.spend(change, VERIFY_EMAIL, token);
    return this.signIn(change, this.#takeBack(change, account), "verification-link");
  }

  /** Logs the claim's owner in, which commits `change`. */
  async signIn(
    change: Change,
    claim: Claim,
    method: string,
    { mayBeStale = false } = {},
  ): Promise<ClaimedSignIn> {
    const { account, isNew, wasReclaimed } = claim;
    const signIn = await this.container
      .get(SignInService)
      .signIn(change, account, { method, isNew, mayBeStale });
    return { ...signIn, wasReclaimed };
  }

  /** A stranger may have registered it, and be waiting with a password or a session. */
  #takeBack(change: Change, account: Account): Claim {
    change.require(
      hasRow(identities, and(eq(identities.id, account.id), isNull(identities.emailVerifiedAt))),
      invalidLink,
    );
    const reclaimed = this.container.get(Recovery).handOver(change, account, null);
    this.container.get(AuditLog).record(change, account.id, "account.reclaimed");
    return { account: reclaimed, isNew: false, wasReclaimed: true };
  }
}
