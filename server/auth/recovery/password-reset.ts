// Sends password reset links, and resets the password.
import { eq } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { Mailer } from "../../platform/email/email.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import { AuditLog } from "../audit.ts";
import { PasswordResetCompletedEvent, PasswordResetRequestedEvent } from "../events.ts";
import { passwordChangedEmail, passwordResetEmail } from "../links/emails.ts";
import {
  issueLink,
  linkWasUsed,
  recoveryMailLimits,
  requireLinksAccount,
  spendLink,
} from "../links/tokens.ts";
import { SecurityNotices } from "../notices.ts";
import { hashPassword, requireAcceptablePassword } from "../passwords.ts";
import { identities } from "../schema.ts";
import { recoverForInboxOwner } from "./recover.ts";
import { replaceEarlierUndoLinks } from "./undo-log.ts";
import { planRecovery } from "./what-stays.ts";

const PURPOSE = "reset-password";

/** An unknown email gets the same answer, rate limit and round trips, to prevent enumeration. */
export async function requestPasswordReset(
  container: Container,
  email: string,
  redirect?: string,
): Promise<void> {
  const account = await container.get(Accounts).find(eq(identities.email, email));
  const change = new Change(container);
  container.get(Throttle).take(change, recoveryMailLimits(container, PURPOSE, email, account?.id));
  if (account) {
    sendResetLink(container, change, account, redirect);
    container.get(AuditLog).record(change, account.id, "password.reset-requested");
  }
  await change.commit();
}

export function sendResetLink(
  container: Container,
  change: Change,
  { id: userId, email }: Account,
  redirect?: string,
): void {
  const hours = container.config.auth.passwordResetTokenExpiryHours;
  const token = issueLink(container, change, PURPOSE, { userId, email }, hours * 3600);
  container
    .get(Mailer)
    .send(change, { userId, email }, () => passwordResetEmail(token, hours, redirect));
  change.emit(new PasswordResetRequestedEvent({ userId, email }));
}

export async function resetPassword(
  container: Container,
  token: string,
  newPassword: string,
  keep?: string[],
): Promise<Account> {
  const account = await requireLinksAccount(container, PURPOSE, token);
  await requireAcceptablePassword(container, newPassword, "newPassword");
  const passwordHash = await hashPassword(container, newPassword);
  const { id: userId, email } = account;
  const plan = await planRecovery(container, { userId, email }, { keep });

  const change = new Change(container);
  spendLink(container, change, PURPOSE, token);
  container.get(Throttle).count(change, [linkWasUsed(token)]);
  const recovered = recoverForInboxOwner(container, change, account, passwordHash, plan);
  const action = "password.reset";
  container.get(AuditLog).record(change, userId, action);
  const to = { userId, email, emailVerifiedAt: recovered.emailVerifiedAt };
  const undoToken = container
    .get(SecurityNotices)
    .send(change, to, () => passwordChangedEmail(plan.items), {
      undo: { action },
      isExempt: true,
    });
  if (undoToken) replaceEarlierUndoLinks(container, change, to, undoToken);
  await change.emit(new PasswordResetCompletedEvent({ userId, email })).commit();
  return recovered;
}
