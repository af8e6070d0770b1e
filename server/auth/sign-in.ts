// The last step of every login: checks for a ban and for 2FA, then creates the session.
import { and, eq, inArray, type SQL } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import { Container, Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import {
  findUnsavedLanguage,
  speakSavedLanguage,
  UNSAVED_COOKIE,
} from "../platform/i18n/language.ts";
import type { Account } from "./accounts.ts";
import { AuditLog } from "./audit.ts";
import { listSessionCookies } from "./cookies.ts";
import { accountBanned, invalidCredentials } from "./errors.ts";
import { UserLoggedInEvent } from "./events.ts";
import type { SignIn } from "./login/result.ts";
import { requireConfirmingUser } from "./login/same-account.ts";
import { saveLanguage } from "./recovery/language.ts";
import { identities, sessions } from "./schema.ts";
import { findFactors } from "./second-factor.ts";
import { type NewSession, SessionService } from "./session-service.ts";
import { tenancyOf } from "./tenancy.ts";

export interface SignInOptions {
  /** The login method, for the audit log and for listeners. */
  method: string;
  /** Whether the change also creates the account. */
  isNew?: boolean;
  /** Whether the user has shown a second factor, or something that is both. */
  hasBothFactors?: boolean;
  /** Whether the proof may be old, as a provider's own session is. Then it does not start sudo mode. */
  mayBeStale?: boolean;
  /** For a login that began in an earlier request. False gives a session of one day. */
  rememberMe?: boolean;
}

/** False once a reset or a ban has overtaken whatever read `account`. */
export function isUnchanged(account: Pick<Account, "id" | "securityStamp">): SQL {
  const { id, securityStamp, isBanned } = identities;
  return hasRow(
    identities,
    and(eq(id, account.id), eq(securityStamp, account.securityStamp), eq(isBanned, false)),
  );
}

export class SignInService extends Service {
  /** What this request's input asked for. `signInProcedure` sets it, so that no login method can forget it. */
  defaults = { rememberMe: true };

  /** Call it once the user has proved who they are, whatever the method. It commits `change`. */
  async signIn(change: Change, account: Account, options: SignInOptions): Promise<SignIn> {
    const { container } = this;
    const login = { ...options, rememberMe: options.rememberMe ?? this.defaults.rememberMe };
    requireConfirmingUser(container.cookies, account.id);
    const chosenLanguage = speakUsersLanguage(container, account);
    requireNotBanned(change, account);
    if (account.hasSecondFactor && !login.hasBothFactors)
      throw await challengeSecondFactor(container, change, account, login);
    if (chosenLanguage) saveChosenLanguage(container, change, account, chosenLanguage);
    endOverwrittenSessions(container, change);
    const session = await startSession(container, change, account, login);
    const { passwordHash: _hash, ...shown } = account;
    return { account: shown, session };
  }
}

type Login = SignInOptions & { rememberMe: boolean };

/** Returns the language that this browser chose while it was logged out, if it did. */
function speakUsersLanguage({ cookies, config }: Container, account: Account) {
  const chosen = findUnsavedLanguage(cookies, config);
  speakSavedLanguage({ locale: chosen ?? account.locale }, config);
  return chosen;
}

function requireNotBanned(change: Change, account: Account): void {
  if (account.isBanned) throw accountBanned();
  change.require(isUnchanged(account), invalidCredentials);
}

/** Commits `change` with a challenge and no session. Returns the error that carries it to the caller. */
async function challengeSecondFactor(
  container: Container,
  change: Change,
  { id: userId, email, securityStamp }: Account,
  { method, rememberMe }: Login,
): Promise<Error> {
  const [factor] = await findFactors(container, userId);
  if (!factor) return invalidCredentials();
  const error = factor.challenge(change, { userId, securityStamp, method, rememberMe }, container);
  await change.commit();
  // For the login form, in case the challenge expires.
  if (error instanceof AppError) error.data.email = email;
  return error;
}

function saveChosenLanguage(
  container: Container,
  change: Change,
  account: Account,
  locale: string,
): void {
  saveLanguage(container, change, account, locale);
  change.afterCommit(() => container.cookies?.clear(UNSAVED_COOKIE));
}

/** Nobody could log out of a session whose cookie has been overwritten. */
function endOverwrittenSessions(container: Container, change: Change): void {
  const hashes = listSessionCookies(container.cookies).map((token) => sha256(token));
  if (hashes.length > 0)
    container.get(SessionService).end(change, inArray(sessions.tokenHash, hashes));
}

function startSession(
  container: Container,
  change: Change,
  { id: userId, deleteAt }: Account,
  { method, isNew, hasBothFactors, mayBeStale, rememberMe }: Login,
): Promise<NewSession> {
  const sessionId = crypto.randomUUID();
  if (!isNew) {
    container.get(AuditLog).record(change, userId, "login", method);
    change.emit(new UserLoggedInEvent({ userId, sessionId, method }));
  }
  const owner = {
    userId,
    currentOrgId: tenancyOf(container.runtime).lastUsed(userId),
    authenticatedAt: mayBeStale && !isNew ? new Date(0) : undefined,
    deleteAt,
    secondFactorAt: hasBothFactors ? container.now() : null,
    isBrief: !rememberMe,
    ...container.client,
  };
  return container.get(SessionService).createSession(owner, change, sessionId, method);
}
