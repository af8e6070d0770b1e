// Login and sign-up for methods that prove an email, such as a provider or a magic link.
import { and, eq, isNull, not, or, sql } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Service } from "../../platform/container.ts";
import { hasRow, holds, lookUp } from "../../platform/db.ts";
import { type Account, Accounts, type Applicant } from "../accounts.ts";
import { AuditLog } from "../audit.ts";
import { accountUnsettled, invalidLink } from "../errors.ts";
import { EmailTokens } from "../links/tokens.ts";
import { VERIFY_EMAIL } from "../links/verification.ts";
import { Recovery } from "../recovery/recover.ts";
import { Unsettled } from "../recovery/unsettled-accounts.ts";
import { identities } from "../schema.ts";
import { isUnchanged, type SignIn, SignInService } from "../sign-in.ts";

const ANSWER_SECONDS = 3600;

export interface Claim {
  account: Account;
  isNew: boolean;
  /** The account was unverified, so its password and sessions were dropped. Tell the user. */
  wasReclaimed: boolean;
  /** Set if the caller has proved only the email of an account that was verified before. */
  byEmail?: { mustAsk: boolean };
}

export type ClaimedSignIn = SignIn & Pick<Claim, "wasReclaimed">;

export class ProvenAddress extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #tokens = this.container.get(EmailTokens);
  readonly #unsettled = this.container.get(Unsettled);

  /** Gives the email's account to its owner, creating it in `change` if there is none. */
  async claim(change: Change, applicant: Applicant): Promise<Claim> {
    const { email } = applicant;
    const isTheirs = eq(identities.email, email);
    const holder = { id: lookUp(identities.id, isTheirs), email };
    const isHolder = this.#unsettled.isHeldByCaller(holder);
    // An older second factor keeps the two apart by itself: the login goes on to ask for it.
    const isGuarded = this.#unsettled.hasOldFactor(holder.id);
    const [account, mustAsk] = await Promise.all([
      this.#accounts.find(isTheirs),
      holds(this.db, and(this.#unsettled.is(holder), not(isHolder), not(isGuarded))),
    ]);
    if (!account) {
      return {
        account: await this.#accounts.create(change, { ...applicant, isEmailProven: true }),
        isNew: true,
        wasReclaimed: false,
      };
    }
    if (!account.emailVerifiedAt) return this.#takeBack(change, account);
    return { account, isNew: false, wasReclaimed: false, byEmail: { mustAsk } };
  }

  /** "I did not sign up": the reader of a verification link takes the account from whoever did. */
  async reclaim(token: string): Promise<ClaimedSignIn> {
    const account = await this.#tokens.requireAccount(VERIFY_EMAIL, token);
    const change = new Change(this.container);
    this.#tokens.spend(change, VERIFY_EMAIL, token);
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
    // Not in `claim`, since a provider calls that too, and its word alone is not enough for either.
    if (claim.byEmail?.mustAsk && !account.isBanned) throw await this.#ask(account);
    if (claim.byEmail) this.#settleIfHeld(change, account);
    const signIn = await this.container
      .get(SignInService)
      .signIn(change, account, { method, isNew, mayBeStale });
    return { ...signIn, wasReclaimed };
  }

  #settleIfHeld(change: Change, account: Account): void {
    const unsettled = this.#unsettled;
    unsettled.settle(change, account, unsettled.isHeldByCaller(account));
    // It may have lost its second factor since it was read.
    const isSafe = or(not(unsettled.is(account)), unsettled.hasOldFactor(account.id));
    change.require(sql`${isSafe}`, invalidLink);
  }

  /** The answer is `auth.reclaim`, or a login followed by `auth.verifyEmail`. */
  async #ask(account: Account): Promise<Error> {
    const { id: userId, email } = account;
    const change = new Change(this.container).require(isUnchanged(account), invalidLink);
    this.#tokens.revoke(change, userId, VERIFY_EMAIL);
    const token = this.#tokens.issue(change, VERIFY_EMAIL, { userId, email }, ANSWER_SECONDS);
    await change.commit();
    return accountUnsettled(token);
  }

  /** A stranger may have registered it, and be waiting with a password or a session. */
  #takeBack(change: Change, account: Account): Claim {
    const isUnsettled = !!account.emailVerifiedAt;
    const isOpen = isUnsettled
      ? sql`${and(this.#unsettled.is(account), not(this.#unsettled.hasOldFactor(account.id)))}`
      : hasRow(identities, and(eq(identities.id, account.id), isNull(identities.emailVerifiedAt)));
    change.require(isOpen, invalidLink);
    const reclaimed = this.container
      .get(Recovery)
      .handOver(change, account, null, { cause: "reclaim", isUnsettled });
    if (isUnsettled) reclaimed.hasSecondFactor = false;
    this.container.get(AuditLog).record(change, account.id, "account.reclaimed");
    return { account: reclaimed, isNew: false, wasReclaimed: true };
  }
}
