// Registration, login and re-authentication with a password.
import { and, eq } from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { invalidInput } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { type Account, Accounts, type Applicant } from "./accounts.ts";
import { changeBy } from "./actor.ts";
import { AuditLog } from "./audit.ts";
import { invalidCredentials, wrongPassword } from "./errors.ts";
import { requireEmail } from "./fields.ts";
import { sendVerificationLink } from "./links/verification.ts";
import { isKnownDevice } from "./login/known-devices.ts";
import { moveOldCount, passwordGuessLimits } from "./login/password-guesses.ts";
import type { SignIn } from "./login/result.ts";
import {
  hashPassword,
  passwordMatches,
  requireAcceptablePassword,
  upgradeHash,
} from "./passwords.ts";
import { identities } from "./schema.ts";
import { spendCode } from "./second-factor.ts";
import { SessionService } from "./session-service.ts";
import type { Caller } from "./sessions/caller.ts";
import { SignInService } from "./sign-in.ts";

export interface PasswordAttempt {
  email: string;
  password: string;
  deviceCookie?: string;
  /** The error to throw instead of checking the password, once there have been a few failures. */
  afterFailures?: () => Error;
}

const FEW_FAILURES = { atAddress: 3, byClient: 10 };

export class AuthService extends Service {
  readonly #accounts = this.container.get(Accounts);

  async register({
    password,
    redirect,
    ...applicant
  }: Applicant & { password: string; redirect?: string }): Promise<SignIn> {
    await requireAcceptablePassword(this.container, password, "password");
    const change = new Change(this.container);
    const account = await this.#accounts.create(change, applicant, () =>
      hashPassword(this.container, password),
    );
    sendVerificationLink(
      this.container,
      change,
      { userId: account.id, email: account.email },
      redirect,
    );
    return this.container
      .get(SignInService)
      .signIn(change, account, { method: "password", isNew: true });
  }

  async login(attempt: PasswordAttempt): Promise<SignIn> {
    const change = new Change(this.container);
    const account = await this.checkPassword(change, {
      ...attempt,
      email: requireEmail(attempt.email),
    });
    return this.container.get(SignInService).signIn(change, account, { method: "password" });
  }

  /** Puts the session in sudo mode. Each proof that is given must be right. */
  async reauthenticate(
    actor: Caller,
    {
      password,
      code,
      ...attempt
    }: Omit<PasswordAttempt, "password"> & { password?: string; code?: string },
  ): Promise<void> {
    const change = changeBy(this.container, actor);
    if (password !== undefined)
      await this.checkPassword(change, { ...attempt, password }, () => wrongPassword("password"));
    if (code) await spendCode(change, actor.userId, code, this.container);
    if (password === undefined && !code)
      throw invalidInput(
        code === "" ? { code: [m.enterACode()] } : { password: [m.enterAPassword()] },
      );
    await this.confirmIdentity(change, actor, { hasBothFactors: !!code });
  }

  /** How every proof of identity within a session ends. It commits `change`. */
  confirmIdentity(change: Change, actor: Caller, { hasBothFactors = false }): Promise<void> {
    const sessions = this.container.get(SessionService);
    this.container.get(AuditLog).record(change, actor.userId, "reauthentication");
    sessions.markRecent(change, actor, hasBothFactors);
    sessions.liftLimit(change, actor);
    sessions.replaceToken(change, actor);
    return change.commit();
  }

  /**
   * Throws INVALID_CREDENTIALS unless the password is right. The attempt is counted before any
   * hashing, and `change` gives it back, so a good one uses up nothing.
   */
  async checkPassword(
    change: Change,
    { email, password, deviceCookie, afterFailures }: PasswordAttempt,
    refusal = invalidCredentials,
  ): Promise<Account> {
    const throttle = this.container.get(Throttle);
    const isKnown = isKnownDevice(this.container, deviceCookie, email);
    const { ofBoth, ofClient, ofEmail } = passwordGuessLimits(this.container, email);
    const limits = [ofBoth, ofClient, { ...ofEmail, waivedIf: isKnown }];
    const counting = new Change(this.container);
    moveOldCount(this.container, counting, ofBoth);
    if (afterFailures) {
      const few = limits.map((it) => ({
        ...it,
        max: it === ofClient ? FEW_FAILURES.byClient : FEW_FAILURES.atAddress,
      }));
      throttle.check(counting, few, afterFailures);
    }
    throttle.take(counting, limits);
    const found = counting.read(this.#accounts.select(eq(identities.email, email)));
    await counting.commit();

    const [account] = found();
    const isRight = await passwordMatches(this.container, password, account?.passwordHash);
    if (!isRight || !account?.passwordHash) {
      // Written for an unknown email too, so that both answers take as long.
      await this.container.get(AuditLog).recordFailedLogin(account?.id ?? null, "password");
      throw refusal();
    }

    throttle.giveBack(change, limits);
    const passwordHash = await upgradeHash(this.container, password, account.passwordHash);
    if (passwordHash) {
      const stillHasIt = and(
        eq(identities.id, account.id),
        eq(identities.passwordHash, account.passwordHash),
      );
      change.add(this.db.update(identities).set({ passwordHash }).where(stillHasIt));
    }
    return account;
  }
}
