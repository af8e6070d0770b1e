// "This was not me", and "This was me".
import { and, eq, or } from "drizzle-orm";
import { m } from "#messages/account/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { credentials, typesOfKind } from "../auth/credentials.ts";
import { invalidLink } from "../auth/errors.ts";
import { linkWasUsed } from "../auth/links/tokens.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { hashPassword, requireAcceptablePassword } from "../auth/passwords.ts";
import { recoverForInboxOwner } from "../auth/recovery/recover.ts";
import {
  findUndoLink,
  issueUndoLink,
  noteUndoable,
  replaceEarlierUndoLinks,
  type UndoLink,
  wasAddedSince,
} from "../auth/recovery/undo-log.ts";
import { pickUnasked, planRecovery } from "../auth/recovery/what-stays.ts";
import { identities } from "../auth/schema.ts";
import { spendCode, untilAccepted } from "../auth/second-factor.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, isTrueInD1 } from "../platform/db.ts";
import { fieldError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { moveToEmail } from "./earlier-emails.ts";
import { addressTakenBackEmail, changesUndoneEmail } from "./emails.ts";
import {
  AccountDeletionCancelledEvent,
  ChangesUndoneEvent,
  PasswordChangedEvent,
} from "./events.ts";
import { endUndoLink, hasEarlierUndoLink } from "./undo-links.ts";

const ACTION = "account.changes-undone";

interface Answers {
  /** A two-factor code or a recovery code. */
  code?: string;
  /** A passkey's response, in place of `code`. */
  assertion?: unknown;
  /** Ids from `auth.listKeepable`. */
  keep?: string[];
}

interface Preview {
  email: string;
  needsSecondFactor: boolean;
  removesSecondFactor: boolean;
  /** What else ends, whatever the form keeps, in words. */
  removes: string[];
  cancelsDeletion?: true;
}

export async function previewUndo(container: Container, token: string): Promise<Preview | null> {
  const link = await findUndoLink(container, token);
  if (!link) return null;
  const [{ account, needsSecondFactor, removesSecondFactor }, { items }] = await Promise.all([
    readState(container, link),
    planRecovery(container, link, { link }),
  ]);
  return {
    email: link.email,
    needsSecondFactor,
    removesSecondFactor,
    removes: pickUnasked(items)
      .filter((it) => it.kind !== "secondFactors")
      .map((it) => it.label),
    ...(account.deleteAt && { cancelsDeletion: true }),
  };
}

export async function undoChanges(
  container: Container,
  token: string,
  newPassword: string,
  answers: Answers = {},
): Promise<Account> {
  const link = await findUndoLink(container, token);
  if (!link) throw invalidLink();
  await requireAcceptablePassword(container, newPassword, "newPassword");
  const passwordHash = await hashPassword(container, newPassword);
  const { userId, email } = link;
  const [{ account, needsSecondFactor, hasEarlierLinks }, plan] = await Promise.all([
    readState(container, link),
    planRecovery(container, link, { link, keep: answers.keep }),
  ]);

  const isUnmoved = and(eq(identities.id, userId), eq(identities.email, account.email));
  const change = new Change(container).require(hasRow(identities, isUnmoved), invalidLink);
  container.get(Throttle).count(change, [linkWasUsed(token)]);
  container.get(Accounts).update(change, userId, { deleteAt: null });
  const options = { cause: "undo", link, ...plan } as const;
  const restored = recoverForInboxOwner(
    container,
    change,
    { ...account, email },
    passwordHash,
    options,
  );
  // After the removals, so that what an intruder added proves nothing.
  if (needsSecondFactor) await requireSecondFactor(container, change, link, answers);
  container.get(AuditLog).record(change, userId, ACTION);
  const nextToken = hasEarlierLinks ? replaceEarlierLinks(container, change, link) : undefined;
  container
    .get(SecurityNotices)
    .send(change, link, () => changesUndoneEmail(nextToken, plan.items), {
      isExempt: true,
    });
  if (account.email !== email) {
    moveToEmail(container, change, account, email);
    container
      .get(SecurityNotices)
      .send(change, { userId, email: account.email }, () => addressTakenBackEmail(), {
        isExempt: true,
      });
  }
  if (account.deleteAt) change.emit(new AccountDeletionCancelledEvent({ userId }));
  change.emit(new PasswordChangedEvent({ userId }));
  await change.emit(new ChangesUndoneEvent({ userId })).commit();
  return restored;
}

export async function confirmItWasMe(container: Container, token: string): Promise<void> {
  const link = await findUndoLink(container, token);
  if (!link) throw invalidLink();
  const change = new Change(container);
  endUndoLink(container, change, link);
  container.get(AuditLog).record(change, link.userId, "account.change-confirmed");
  await change.commit();
}

async function readState(container: Container, link: UndoLink) {
  const newerFactors = typesOfKind(container, "secondFactors").map((it) =>
    wasAddedSince(link.userId, it.action, link)(),
  );
  const [account, isFactorNewer, hasEarlierLinks] = await Promise.all([
    container.get(Accounts).require(link.userId),
    newerFactors.length > 0 && isTrueInD1(container.db, or(...newerFactors)),
    isTrueInD1(container.db, hasEarlierUndoLink(container, link)),
  ]);
  // Or an old inbox could take the email, the owner would keep the factor, and neither could log in.
  const needsSecondFactor =
    account.email !== link.email && account.hasSecondFactor && !isFactorNewer;
  const removesSecondFactor = account.hasSecondFactor && isFactorNewer;
  return { account, needsSecondFactor, removesSecondFactor, hasEarlierLinks };
}

async function requireSecondFactor(
  container: Container,
  change: Change,
  link: UndoLink,
  answers: Answers,
): Promise<void> {
  const { userId, email } = link;
  const { assertion } = answers;
  const provers = assertion ? container.runtime.all(credentials).filter((it) => "prove" in it) : [];
  if (provers.length > 0)
    return untilAccepted(provers, (it) => it.prove!(change, userId, assertion, container));
  // Counted for this inbox alone, so that its guesses block no login, and nobody else's block it.
  if (answers.code) return spendCode(change, userId, answers.code, container, `undo ${email}`);
  throw fieldError("SECOND_FACTOR_REQUIRED", "UNAUTHORIZED", "code", m.undoNeedsSecondFactor());
}

/** The owner may have used the wrong one of several links, so one new link stands for the earlier ones. */
function replaceEarlierLinks(container: Container, change: Change, link: UndoLink): string {
  noteUndoable(container, change, link.userId, ACTION);
  const token = issueUndoLink(container, change, link);
  replaceEarlierUndoLinks(container, change, link, token);
  return token;
}
