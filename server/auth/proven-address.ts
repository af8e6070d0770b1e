import { and, eq, isNull } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { type Account, Accounts, type Applicant } from "./accounts.ts";
import { AuditLog } from "./audit.ts";
import { EmailVerification } from "./email-verification.ts";
import { invalidLink } from "./errors.ts";
import { identities } from "./schema.ts";
import { type SignIn, SignInService } from "./sign-in.ts";

export interface Claim {
  account: Account;
  isNew: boolean;
  /** The account was unverified, so its password and sessions were dropped. Tell the user. */
  wasReclaimed: boolean;
}

export type ClaimedSignIn = SignIn & Pick<Claim, "wasReclaimed">;

/** For ways in that prove who reads an address, such as a provider or an emailed link. */
export class ProvenAddress extends Service {
  readonly #accounts = this.container.get(Accounts);

  /** Gives the address's account to its owner, creating it in `change` if there is none. */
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

    // A stranger may have registered it, and be waiting with a password or a session.
    change.require(
      hasRow(identities, and(eq(identities.id, account.id), isNull(identities.emailVerifiedAt))),
      invalidLink,
    );
    this.#accounts.update(change, account.id, { passwordHash: null });
    const securityStamp = this.#accounts.endCredentials(change, account.id);
    this.container.get(EmailVerification).markVerified(change, account);
    this.container.get(AuditLog).record(change, account.id, "account.reclaimed");
    const reclaimed = {
      ...account,
      securityStamp,
      passwordHash: null,
      emailVerifiedAt: this.container.now(),
    };
    return { account: reclaimed, isNew: false, wasReclaimed: true };
  }

  /** Signs the claim's owner in, which commits `change`. */
  async signIn(change: Change, claim: Claim, method: string): Promise<ClaimedSignIn> {
    const { account, isNew, wasReclaimed } = claim;
    const signIn = await this.container
      .get(SignInService)
      .signIn(change, account, { method, isNew });
    return { ...signIn, wasReclaimed };
  }
}
