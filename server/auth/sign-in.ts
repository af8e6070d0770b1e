// The last step of every login: checks for a ban and for 2FA, then creates the session.
import { and, eq, inArray, type SQL } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import {
  findUnsavedLanguage,
  speakSavedLanguage,
  UNSAVED_COOKIE,
} from "../platform/i18n/language.ts";
import { type Account, Accounts } from "./accounts.ts";
import { AuditLog } from "./audit.ts";
import { listSessionCookies } from "./cookies.ts";
import { accountBanned, invalidCredentials } from "./errors.ts";
import { UserLoggedInEvent } from "./events.ts";
import { requireConfirmingUser } from "./login/same-account.ts";
import { orgFacts } from "./required-steps.ts";
import { identities, sessions } from "./schema.ts";
import { findFactors } from "./second-factor.ts";
import { type NewSession, SessionService } from "./session-service.ts";

export interface SignIn {
  account: Account;
  session: NewSession;
}

export interface SignInOptions {
  /** The login method, for the audit log and for listeners. */
  method: string;
  /** Whether the change also creates the account. */
  isNew?: boolean;
  /** Whether the user has shown a second factor, or something that is both. */
  hasBothFactors?: boolean;
  /** Whether the proof may be old, as a provider's own session is. Then it does not start sudo mode. */
  mayBeStale?: boolean;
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
  /** False if this request's login is to last only a day. `signInProcedure` sets it. */
  rememberMe = true;

  /** Call it once the user has proved who they are, whatever the method. It commits `change`. */
  async signIn(
    change: Change,
    account: Account,
    { method, isNew, hasBothFactors, mayBeStale }: SignInOptions,
  ): Promise<SignIn> {
    requireConfirmingUser(this.container.cookies, account.id);
    const chosen = findUnsavedLanguage(this.container.cookies, this.config);
    speakSavedLanguage({ locale: chosen ?? account.locale }, this.config);
    if (account.isBanned) throw accountBanned();
    change.require(isUnchanged(account), invalidCredentials);

    if (account.hasSecondFactor && !hasBothFactors) {
      const [factor] = await findFactors(this.container, account.id);
      if (!factor) throw invalidCredentials();
      const attempt = { userId: account.id, securityStamp: account.securityStamp, method };
      const refusal = factor.challenge(change, attempt, this.container);
      await change.commit();
      throw refusal;
    }

    const sessionId = crypto.randomUUID();
    if (!isNew) {
      this.container.get(AuditLog).record(change, account.id, "login", method);
      change.emit(new UserLoggedInEvent({ userId: account.id, sessionId, method }));
    }
    if (chosen) {
      this.container.get(Accounts).saveLanguage(change, account, chosen);
      change.afterCommit(() => this.container.cookies?.clear(UNSAVED_COOKIE));
    }
    const service = this.container.get(SessionService);
    // Nobody could log out of a session whose cookie has been overwritten.
    const replaced = listSessionCookies(this.container.cookies).map((token) => sha256(token));
    if (replaced.length > 0) service.end(change, inArray(sessions.tokenHash, replaced));
    const owner = {
      userId: account.id,
      currentOrgId:
        this.container.runtime.all(orgFacts)[0]?.lastUsed(account.id, this.config) ?? null,
      authenticatedAt: mayBeStale && !isNew ? new Date(0) : undefined,
      deleteAt: account.deleteAt,
      secondFactorAt: hasBothFactors ? this.container.now() : null,
      isBrief: !this.rememberMe,
      ...this.container.client,
    };
    return { account, session: await service.createSession(owner, change, sessionId, method) };
  }
}
