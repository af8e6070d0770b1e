import { not } from "drizzle-orm";
import { m } from "#messages/account/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { changeBy } from "../auth/actor.ts";
import { AuditLog } from "../auth/audit.ts";
import { AuthService, type PasswordAttempt } from "../auth/auth-service.ts";
import { wrongPassword } from "../auth/errors.ts";
import { passwordChangedEmail, withLosses } from "../auth/links/emails.ts";
import { hasPassword, LoginMethods } from "../auth/login-methods.ts";
import { forgetPasswordGuesses } from "../auth/login/password-guesses.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { hashPassword, requireAcceptablePassword } from "../auth/passwords.ts";
import { findLosses } from "../auth/recovery/losses.ts";
import { recover } from "../auth/recovery/recover.ts";
import { SessionService } from "../auth/session-service.ts";
import type { Caller, CheckedCaller } from "../auth/sessions/caller.ts";
import { isUnchanged } from "../auth/sign-in.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { forbidden, missing } from "../platform/errors.ts";
import { PasswordChangedEvent } from "./events.ts";

export async function changePassword(
  container: Container,
  actor: Caller,
  current: PasswordAttempt,
  newPassword: string,
): Promise<Account> {
  const accounts = container.get(Accounts);
  const refusal = () => wrongPassword("currentPassword");
  await requireAcceptablePassword(container, newPassword, "newPassword");
  const change = changeBy(container, actor);
  const [account, { items }] = await Promise.all([
    container.get(AuthService).checkPassword(change, current, refusal),
    findLosses(container, { userId: actor.userId }, "passwordChange"),
  ]);
  const userId = account.id;

  change.require(isUnchanged(account), refusal);
  accounts.update(change, userId, { passwordHash: await hashPassword(container, newPassword) });
  if (newPassword !== current.password) forgetPasswordGuesses(container, change, account.email);
  const securityStamp = endOtherSessions(container, change, account, actor);
  const action = "password.changed";
  container.get(AuditLog).record(change, userId, action);
  container
    .get(SecurityNotices)
    .send(change, { ...account, userId }, () => passwordChangedEmail(items), { undo: { action } });
  container.get(SessionService).replaceToken(change, actor);
  await change.emit(new PasswordChangedEvent({ userId })).commit();
  return { ...account, securityStamp };
}

export async function addPassword(
  container: Container,
  session: CheckedCaller,
  newPassword: string,
): Promise<void> {
  await requireAcceptablePassword(container, newPassword, "newPassword");
  const alreadySet = () => forbidden(m.youHaveAPassword());
  const change = changeBy(container, session).require(not(hasPassword(session.userId)), alreadySet);
  container
    .get(Accounts)
    .update(change, session.userId, { passwordHash: await hashPassword(container, newPassword) });
  forgetPasswordGuesses(container, change, session.email);
  container
    .get(LoginMethods)
    .add(change, session, { action: "password.added", sentence: m.passwordAdded });
  await change.commit();
}

/** The other sessions end, since that password may have opened them. */
export async function removePassword(container: Container, session: CheckedCaller): Promise<void> {
  const methods = container.get(LoginMethods);
  const accounts = container.get(Accounts);
  const [account, { items }] = await Promise.all([
    accounts.require(session.userId),
    findLosses(container, session, "passwordChange"),
  ]);
  const change = changeBy(container, session).require(hasPassword(session.userId), () =>
    missing(m.noPassword()),
  );
  accounts.update(change, session.userId, { passwordHash: null });
  methods.requireOneLeft(change, session.userId);
  endOtherSessions(container, change, account, session);
  methods.recordRemoval(change, session, "password.removed", () =>
    withLosses(m.passwordRemoved(), items),
  );
  container.get(SessionService).replaceToken(change, session);
  await change.commit();
}

function endOtherSessions(
  container: Container,
  change: Change,
  account: Account,
  { sessionId }: Caller,
): string {
  const options = { keepSessionId: sessionId };
  return recover(container, change, "passwordChange", account, options);
}
