// Login and sign-up for methods that prove an email, such as a provider or a magic link.
import { and, eq, isNull, not, or, sql } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { hasRow, isTrueInD1, lookUp } from "../../platform/db.ts";
import { type Account, Accounts, type Applicant } from "../accounts.ts";
import { AuditLog } from "../audit.ts";
import { accountUnsettled, invalidLink } from "../errors.ts";
import { issueLink, requireLinksAccount, revokeLinks, spendLink } from "../links/tokens.ts";
import { VERIFY_EMAIL } from "../links/verification.ts";
import { recoverForInboxOwner } from "../recovery/recover.ts";
import {
  hasOldFactor,
  isHeldByCaller,
  isUnsettledAccount,
  settleAccount,
} from "../recovery/unsettled-accounts.ts";
import { identities } from "../schema.ts";
import { isUnchanged, type SignInOptions, SignInService } from "../sign-in.ts";
import type { SignIn } from "./result.ts";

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

/** Gives the email's account to its owner, creating it in `change` if there is none. */
export async function claimEmail(
  container: Container,
  change: Change,
  applicant: Applicant,
): Promise<Claim> {
  const { email } = applicant;
  const isTheirs = eq(identities.email, email);
  const holder = { id: lookUp(identities.id, isTheirs), email };
  const isHolder = isHeldByCaller(container, holder);
  // An older second factor keeps the two apart by itself: the login goes on to ask for it.
  const isGuarded = hasOldFactor(container, holder.id);
  const [account, mustAsk] = await Promise.all([
    container.get(Accounts).find(isTheirs),
    isTrueInD1(container.db, and(isUnsettledAccount(holder), not(isHolder), not(isGuarded))),
  ]);
  if (!account) {
    return {
      account: await container.get(Accounts).create(change, { ...applicant, isEmailProven: true }),
      isNew: true,
      wasReclaimed: false,
    };
  }
  if (!account.emailVerifiedAt) return takeBack(container, change, account);
  return { account, isNew: false, wasReclaimed: false, byEmail: { mustAsk } };
}

/** "I did not sign up": the reader of a verification link takes the account from whoever did. */
export async function reclaimAccount(container: Container, token: string): Promise<ClaimedSignIn> {
  const account = await requireLinksAccount(container, VERIFY_EMAIL, token);
  const change = new Change(container);
  spendLink(container, change, VERIFY_EMAIL, token);
  return signInWithClaim(
    container,
    change,
    takeBack(container, change, account),
    "verification-link",
  );
}

/** Logs the claim's owner in, which commits `change`. */
export async function signInWithClaim(
  container: Container,
  change: Change,
  claim: Claim,
  method: string,
  { mayBeStale, rememberMe }: Pick<SignInOptions, "mayBeStale" | "rememberMe"> = {},
): Promise<ClaimedSignIn> {
  const { account, isNew, wasReclaimed } = claim;
  // Not in `claim`, since a provider calls that too, and its word alone is not enough for either.
  if (claim.byEmail?.mustAsk && !account.isBanned) throw await askWhoseAccount(container, account);
  if (claim.byEmail) settleIfHeld(container, change, account);
  const signIn = await container
    .get(SignInService)
    .signIn(change, account, { method, isNew, mayBeStale, rememberMe });
  return { ...signIn, wasReclaimed };
}

function settleIfHeld(container: Container, change: Change, account: Account): void {
  settleAccount(container, change, account, isHeldByCaller(container, account));
  // It may have lost its second factor since it was read.
  const isSafe = or(not(isUnsettledAccount(account)), hasOldFactor(container, account.id));
  change.require(sql`${isSafe}`, invalidLink);
}

/** The answer is `auth.reclaim`, or a login followed by `auth.verifyEmail`. */
async function askWhoseAccount(container: Container, account: Account): Promise<Error> {
  const { id: userId, email } = account;
  const change = new Change(container).require(isUnchanged(account), invalidLink);
  revokeLinks(container, change, userId, VERIFY_EMAIL);
  const token = issueLink(container, change, VERIFY_EMAIL, { userId, email }, ANSWER_SECONDS);
  await change.commit();
  return accountUnsettled(token);
}

/** A stranger may have registered it, and be waiting with a password or a session. */
function takeBack(container: Container, change: Change, account: Account): Claim {
  const isUnsettled = !!account.emailVerifiedAt;
  const isOpen = isUnsettled
    ? sql`${and(isUnsettledAccount(account), not(hasOldFactor(container, account.id)))}`
    : hasRow(identities, and(eq(identities.id, account.id), isNull(identities.emailVerifiedAt)));
  change.require(isOpen, invalidLink);
  const reclaimed = recoverForInboxOwner(container, change, account, null, {
    cause: "reclaim",
    isUnsettled,
  });
  if (isUnsettled) reclaimed.hasSecondFactor = false;
  container.get(AuditLog).record(change, account.id, "account.reclaimed");
  return { account: reclaimed, isNew: false, wasReclaimed: true };
}
