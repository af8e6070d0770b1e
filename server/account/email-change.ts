import { eq, not } from "drizzle-orm";
import { m } from "#messages/account/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import type { CredentialType } from "../auth/credentials.ts";
import { invalidLink } from "../auth/errors.ts";
import {
  findLink,
  findUsersLink,
  issueLink,
  mailLimits,
  revokeLinks,
  spendLink,
} from "../auth/links/tokens.ts";
import { requireAvailableEmail } from "../auth/login/email-availability.ts";
import { moveNoticeLimit, SecurityNotices } from "../auth/notices.ts";
import { endAccess } from "../auth/recovery/log-out-everywhere.ts";
import { findLosses } from "../auth/recovery/losses.ts";
import { isUndoOn } from "../auth/recovery/undo-log.ts";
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
import { invalidInput } from "../platform/errors.ts";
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
const REQUESTED = "email.change-requested";

/** Its link ends with the user's other links. It is a credential so that pages and emails say so. */
export const pendingEmailChange: CredentialType = {
  action: REQUESTED,
  kind: "setups",
  endsWithStamp: true,
  remove: () => [],
  async list(userId, _matches, container) {
    const link = await findUsersLink(container, PURPOSE, userId);
    if (!link) return [];
    const createdAt = new Date(link.expiresAt.getTime() - LINK_HOURS * 3600_000);
    return [{ ref: PURPOSE, label: m.pendingChangeTo({ email: link.email }), createdAt }];
  },
};

export async function requestEmailChange(
  container: Container,
  session: CheckedCaller,
  newEmail: string,
): Promise<void> {
  const { userId, email } = session;
  if (newEmail === email) throw invalidInput({ newEmail: [m.alreadyYourEmail()] });
  const throttle = container.get(Throttle);
  // Counted apart, so that asking about taken emails is rate limited too.
  const counting = new Change(container);
  throttle.take(counting, [
    ...mailLimits(container, PURPOSE, newEmail),
    moveNoticeLimit(throttle, email),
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
  const getsUndoLink = isUndoOn(container) && !!session.emailVerifiedAt;
  container
    .get(SecurityNotices)
    .send(change, session, () => addressChangeRequestedEmail(getsUndoLink));
  container.get(AuditLog).record(change, userId, REQUESTED, newEmail);
  await change.commit();
}

export async function findPendingEmail(
  container: Container,
  userId: string,
): Promise<{ email: string; expiresAt: string } | null> {
  const link = await findUsersLink(container, PURPOSE, userId);
  return link ? { email: link.email, expiresAt: link.expiresAt.toISOString() } : null;
}

/** False if no change was waiting. */
export async function cancelEmailChange(container: Container, actor: Caller): Promise<boolean> {
  const pending = await findPendingEmail(container, actor.userId);
  if (!pending) return false;
  const change = changeBy(container, actor);
  revokeLinks(container, change, actor.userId, PURPOSE);
  container.get(AuditLog).record(change, actor.userId, "email.change-cancelled", pending.email);
  await change.commit();
  return true;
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
  const [{ items }, wayBack] = await Promise.all([
    findLosses(container, { userId }, "emailChange"),
    findOldestUndoLink(container, userId, email),
  ]);

  const change = new Change(container);
  spendLink(container, change, PURPOSE, token);
  requireAvailableEmail(container, change, email, { userId });
  // Before the move, after which no browser is known to the account.
  const moved = { id: userId, email };
  settleAccount(container, change, moved);
  markUnsettled(container, change, moved, not(isHeldByCaller(container, account, credential)));
  moveToEmail(container, change, account, email);
  endAccess(container, change, "emailChange", userId);
  const action = "email.changed";
  // An owner who moves back by hand must not give the intruder's email a link that undoes it.
  if (wayBack) endLaterLinksElsewhere(container, change, wayBack);
  const undo = wayBack ? undefined : { action };
  if (
    container
      .get(SecurityNotices)
      .send(change, { ...account, userId }, () => addressChangedEmail(items), { undo })
  )
    container
      .get(Mailer)
      .send(change, { userId, email }, () => movedHereEmail(container.config.auth.undoDays));
  container.get(AuditLog).record(change, userId, action, email);
  await change.commit();
}
