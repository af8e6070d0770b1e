import { eq, not } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { invalidLink } from "../auth/errors.ts";
import { noteNoLinks } from "../auth/links/revoked.ts";
import {
  findLink,
  findUsersLink,
  issueLink,
  mailLimits,
  revokeLinks,
  spendLink,
} from "../auth/links/tokens.ts";
import { requireAvailableEmail } from "../auth/login/email-availability.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { replaceStamp } from "../auth/recovery/log-out-everywhere.ts";
import {
  isHeldByCaller,
  markUnsettled,
  settleAccount,
} from "../auth/recovery/unsettled-accounts.ts";
import { identities } from "../auth/schema.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import type { SessionCredential } from "../auth/sessions/read-credential.ts";
import { requireAllowedEmail } from "../auth/sign-up-policy.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { Throttle } from "../platform/throttle.ts";
import { moveToEmail } from "./earlier-emails.ts";
import {
  addressChangedEmail,
  addressChangeRequestedEmail,
  confirmAddressEmail,
  movedHereEmail,
} from "./emails.ts";
import { endLaterLinksElsewhere, findOldestUndoLink } from "./undo-links.ts";

const PURPOSE = "change-email";
const LINK_HOURS = 24;

export async function requestEmailChange(
  container: Container,
  session: CheckedCaller,
  newEmail: string,
): Promise<void> {
  const { userId, email } = session;
  const throttle = container.get(Throttle);
  // Counted apart, so that asking about taken emails is rate limited too.
  const counting = new Change(container);
  throttle.take(counting, [
    ...mailLimits(container, PURPOSE, newEmail),
    throttle.limit("mailPerAddress", `${PURPOSE}-notice`, email),
  ]);
  await counting.commit();
  await requireAllowedEmail(container, newEmail, "newEmail");

  const change = changeBy(container, session);
  requireAvailableEmail(container, change, newEmail, { userId, field: "newEmail" });
  revokeLinks(container, change, userId, PURPOSE);
  const token = issueLink(
    container,
    change,
    PURPOSE,
    { userId, email: newEmail },
    LINK_HOURS * 3600,
  );
  container
    .get(Mailer)
    .send(change, { userId, email: newEmail }, () => confirmAddressEmail(token, LINK_HOURS));
  container.get(SecurityNotices).send(change, session, () => addressChangeRequestedEmail());
  container.get(AuditLog).record(change, userId, "email.change-requested");
  await change.commit();
}

export async function findPendingEmail(
  container: Container,
  userId: string,
): Promise<{ email: string; expiresAt: string } | null> {
  const link = await findUsersLink(container, PURPOSE, userId);
  return link ? { email: link.email, expiresAt: link.expiresAt.toISOString() } : null;
}

export async function cancelEmailChange(container: Container, actor: Caller): Promise<void> {
  if (!(await findPendingEmail(container, actor.userId))) return;
  const change = changeBy(container, actor);
  revokeLinks(container, change, actor.userId, PURPOSE);
  container.get(AuditLog).record(change, actor.userId, "email.change-cancelled");
  await change.commit();
}

export async function confirmEmailChange(
  container: Container,
  token: string,
  credential?: SessionCredential,
): Promise<void> {
  const link = await findLink(container, PURPOSE, token);
  const account =
    link?.userId && (await container.get(Accounts).find(eq(identities.id, link.userId)));
  if (!link || !account) throw invalidLink();
  const userId = account.id;
  const { email } = link;
  await requireAllowedEmail(container, email);

  const change = new Change(container);
  spendLink(container, change, PURPOSE, token);
  requireAvailableEmail(container, change, email, { userId });
  // Before the move, after which no browser is known to the account.
  const moved = { id: userId, email };
  settleAccount(container, change, moved);
  markUnsettled(container, change, moved, not(isHeldByCaller(container, account, credential)));
  moveToEmail(container, change, account, email);
  // Or a login that began with the old email could still finish.
  replaceStamp(container, change, userId);
  revokeLinks(container, change, userId);
  noteNoLinks(container, change, userId);
  const action = "email.changed";
  // An owner who moves back by hand must not give the intruder's email a link that undoes it.
  const wayBack = await findOldestUndoLink(container, userId, email);
  if (wayBack) endLaterLinksElsewhere(container, change, wayBack);
  const undo = wayBack ? undefined : { action };
  if (
    container
      .get(SecurityNotices)
      .send(change, { ...account, userId }, () => addressChangedEmail(), { undo })
  )
    container
      .get(Mailer)
      .send(change, { userId, email }, () => movedHereEmail(container.config.auth.undoDays));
  container.get(AuditLog).record(change, userId, action);
  await change.commit();
}
