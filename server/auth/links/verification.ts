// Sends verification links, and marks an email as verified.
import { not } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { Mailer } from "../../platform/email/email.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import { changeBy } from "../actor.ts";
import { AuditLog } from "../audit.ts";
import { EmailVerifiedEvent } from "../events.ts";
import { isHeldByCaller, markUnsettled, settleAccount } from "../recovery/unsettled-accounts.ts";
import type { LiveCaller } from "../sessions/caller.ts";
import type { SessionCredential } from "../sessions/read-credential.ts";
import { verificationEmail } from "./emails.ts";
import { issueLink, mailLimits, requireLinksAccount, revokeLinks, spendLink } from "./tokens.ts";

export const VERIFY_EMAIL = "verify-email";
const LINK_HOURS = 48;

export function sendVerificationLink(
  container: Container,
  change: Change,
  to: { userId: string; email: string },
  redirect?: string,
): void {
  container.get(Throttle).take(change, mailLimits(container, VERIFY_EMAIL, to.email));
  const token = issueLink(container, change, VERIFY_EMAIL, to, LINK_HOURS * 3600);
  container.get(Mailer).send(change, to, () => verificationEmail(token, LINK_HOURS, redirect));
}

export async function resendVerificationLink(
  container: Container,
  session: LiveCaller,
  redirect?: string,
): Promise<void> {
  if (session.emailVerifiedAt) return;
  const change = changeBy(container, session);
  sendVerificationLink(container, change, session, redirect);
  await change.commit();
}

/** The link proves the inbox. Unless the caller proves the account too, that is left unsettled. */
export async function verifyEmail(
  container: Container,
  token: string,
  credential?: SessionCredential,
): Promise<void> {
  const account = await requireLinksAccount(container, VERIFY_EMAIL, token);
  const change = new Change(container);
  spendLink(container, change, VERIFY_EMAIL, token);
  const isHolder = isHeldByCaller(container, account, credential);
  if (account.emailVerifiedAt) settleAccount(container, change, account, isHolder);
  else {
    markVerified(container, change, account);
    markUnsettled(container, change, account, not(isHolder));
  }
  await change.commit();
}

/** For any flow in which whoever holds the account has shown that they read its mail. */
export function markVerified(container: Container, change: Change, account: Account): void {
  const { id: userId, email, emailVerifiedAt } = account;
  settleAccount(container, change, account);
  if (emailVerifiedAt) return;
  container.get(Accounts).update(change, userId, { emailVerifiedAt: container.now() });
  revokeLinks(container, change, userId, VERIFY_EMAIL);
  container.get(AuditLog).record(change, userId, "email.verified");
  change.emit(new EmailVerifiedEvent({ userId, email }));
}
