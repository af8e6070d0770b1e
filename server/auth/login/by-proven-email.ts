// Login and sign-up for methods that prove an email, such as a provider or a magic link.
import { and, eq, isNull, not, or, sql } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { hasRow, isTrueInD1, lookUp } from "../../platform/db.ts";
import { type Account, Accounts, type Applicant } from "../accounts.ts";
import { AuditLog } from "../audit.ts";
import { accountUnsettled, invalidLink, wouldReclaim } from "../errors.ts";
import { issueLink, requireLinksAccount, revokeLinks, spendLink } from "../links/tokens.ts";
import { markVerified, VERIFY_EMAIL } from "../links/verification.ts";
import { recoverForInboxOwner } from "../recovery/recover.ts";
import {
  hasOldFactor,
  isHeldByCaller,
  isLoggedInTo,
  isUnsettledAccount,
  settleAccount,
} from "../recovery/unsettled-accounts.ts";
import { identities } from "../schema.ts";
import type { SessionCredential } from "../sessions/read-credential.ts";
import { isUnchanged, type SignInOptions, SignInService } from "../sign-in.ts";
import type { SignIn } from "./result.ts";

const ANSWER_SECONDS = 3600;

export interface Claim {
  account: Account;
  isNew: boolean;
  /** The account was unverified, so its password and sessions were dropped. Tell the user. */
  wasReclaimed: boolean;
  /** The account was unverified, and the caller is logged in to it. So it is verified, and loses nothing. */
  wasVerified?: boolean;
  /** Set if the caller has proved only the email of an account that was verified before. */
  byEmail?: { mustAsk: boolean };
}

export interface Claimant extends Applicant {
  /** Rejects with ACCOUNT_UNVERIFIED in place of a reclaim, so that a page can warn first. */
  askFirst?: boolean;
  /** The caller's session, for one that is not in a cookie. */
  credential?: SessionCredential;
}

export type ClaimedSignIn = SignIn & Pick<Claim, "wasReclaimed">;

/** Gives the email's account to its owner, creating it in `change` if there is none. */
export async function claimEmail(
  container: Container,
  change: Change,
  { askFirst, credential, ...applicant }: Claimant,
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
  if (account.emailVerifiedAt)
    return { account, isNew: false, wasReclaimed: false, byEmail: { mustAsk } };
  if (await isTrueInD1(container.db, isLoggedInTo(container, account, credential)))
    return verifyOwnAccount(container, change, account, credential);
  if (askFirst && !account.isBanned) throw wouldReclaim();
  return takeBack(container, change, account);
}

/** Whether a proof of `email` from this browser would remove the password of an unverified account. */
export function isReclaimable(container: Container, email: string): Promise<boolean> {
  const { id, emailVerifiedAt, isBanned } = identities;
  const isTheirs = eq(identities.email, email);
  const isOpen = hasRow(identities, and(isTheirs, isNull(emailVerifiedAt), eq(isBanned, false)));
  const isOwn = isLoggedInTo(container, { id: lookUp(id, isTheirs), email });
  return isTrueInD1(container.db, and(isOpen, not(isOwn)));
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

/** It takes a live session, as the verify page does. A browser that only had one may be a shared computer. */
function verifyOwnAccount(
  container: Container,
  change: Change,
  account: Account,
  credential?: SessionCredential,
): Claim {
  const { id, email, emailVerifiedAt } = identities;
  const isAsRead = and(eq(id, account.id), eq(email, account.email), isNull(emailVerifiedAt));
  change
    .require(hasRow(identities, isAsRead), invalidLink)
    .require(isLoggedInTo(container, account, credential), invalidLink);
  markVerified(container, change, account);
  const verified = { ...account, emailVerifiedAt: container.now() };
  return { account: verified, isNew: false, wasReclaimed: false, wasVerified: true };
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
