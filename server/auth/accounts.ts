// Finds and creates accounts, and decides whether an email is available.
import { and, eq, getTableColumns, ne, not, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { currentLocale } from "#messages/words.ts";
import { Change } from "../platform/change.ts";
import { type Container, Service } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { AppError } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { type Limit, Throttle } from "../platform/throttle.ts";
import { AuditLog } from "./audit.ts";
import { credentials } from "./credentials.ts";
import {
  accountBanned,
  emailOnHold,
  emailTaken,
  invalidInviteCode,
  notSignedIn,
} from "./errors.ts";
import { IdentityCreatedEvent } from "./events.ts";
import { isEmailReserved, noteLanguage } from "./recovery/undo-log.ts";
import { barredAddresses, emailTokens, identities, sessions, signUpDays } from "./schema.ts";
import { hasSecondFactorColumn } from "./second-factor.ts";
import { userName } from "./session-data.ts";
import { SessionService } from "./session-service.ts";
import { parseSignUpFields, requireAllowedEmail } from "./sign-up-policy.ts";

type Identity = typeof identities.$inferSelect;

export interface Account extends Identity {
  name: string | null;
  hasSecondFactor: boolean;
}

export interface Applicant {
  email: string;
  name?: string | null;
  inviteCode?: string;
  /** What they gave for the fields of server/sign-up.ts. */
  fields?: Record<string, unknown>;
  /** Whether the login method has proved that the applicant owns this email. */
  isEmailProven?: boolean;
  /** The rate limit to count in place of `registrationPerClient`, such as one for a whole company. */
  limit?: Limit;
}

/**
 * Alternatives to the invite code, such as an invitation to an organisation. One that works only
 * once marks itself as used in `change`, which creates the account.
 */
export const admissions = new ExtensionPoint<
  (applicant: Applicant, container: Container, change: Change) => Promise<boolean>
>();

/** @public */
export function emailIsFree(email: string): SQL {
  return not(hasRow(identities, eq(identities.email, email)));
}

/**
 * The subquery for a user's security stamp.
 * @public
 */
export function stampOf(userId: string | SQLWrapper): SQL {
  return lookUp(identities.securityStamp, eq(identities.id, userId));
}

/** The hash that blocks a banned account's email after the account is erased. */
export function barredHash(email: string): string {
  return sha256(`barred ${email}`);
}

export function isBarred(email: string): SQL {
  return eq(barredAddresses.hash, barredHash(email));
}

/** Used up while the email rate limit still counts links of this user that were revoked. */
export function linksEnded({ config }: Container, userId: string): Limit {
  return { ...config.throttle.mailPerAddress, key: sha256(`links ended ${userId}`), max: 1 };
}

export class Accounts extends Service {
  /** The subquery for the name of a row of `identities`. */
  get name(): SQL<string | null> {
    return this.container.runtime.all(userName)[0] ?? sql`null`;
  }

  /** The query for one account. Await it, or read it in a change. */
  select(where: SQL | undefined) {
    return this.db
      .select({
        ...getTableColumns(identities),
        name: this.name,
        hasSecondFactor: hasSecondFactorColumn(this.container.runtime),
      })
      .from(identities)
      .where(where);
  }

  async find(where: SQL): Promise<Account | undefined> {
    return (await this.select(where))[0];
  }

  /** The account of a logged-in user. */
  async require(userId: string): Promise<Account> {
    const account = await this.find(eq(identities.id, userId));
    if (!account) throw notSignedIn();
    return account;
  }

  /**
   * Every sign-up goes through this. It applies the app's rules, the rate limits and the invite
   * code check, and then adds the identity to `change`.
   * `hashPassword` is called only for an applicant who got through.
   */
  async create(
    change: Change,
    applicant: Applicant,
    hashPassword?: () => Promise<string>,
  ): Promise<Account> {
    const { email, name = null } = applicant;
    const field = applicant.isEmailProven ? undefined : "email";
    await requireAllowedEmail(this.container, email, field);
    const fields = await parseSignUpFields(this.container, email, applicant.fields);
    await this.#admit(change, applicant);
    const identity: Identity = {
      id: crypto.randomUUID(),
      email,
      emailVerifiedAt: applicant.isEmailProven ? this.container.now() : null,
      passwordHash: (await hashPassword?.()) ?? null,
      securityStamp: randomToken(8),
      isBanned: false,
      createdAt: this.container.now(),
      deleteAt: null,
      locale: this.config.i18n.locales.length > 1 ? currentLocale() : null,
    };
    this.requireAvailable(change, email, { field });
    change
      .add(this.db.insert(identities).values(identity))
      .add(
        this.db
          .insert(signUpDays)
          .values({ day: identity.createdAt.toISOString().slice(0, 10), count: 1 })
          .onConflictDoUpdate({
            target: signUpDays.day,
            set: { count: sql`${signUpDays.count} + 1` },
          }),
      )
      .emit(
        new IdentityCreatedEvent({ identityId: identity.id, email, initialName: name, fields }),
      );
    this.noteNoLinks(change, identity.id);
    this.container.get(AuditLog).record(change, identity.id, "registration");
    return { ...identity, name, hasSecondFactor: false };
  }

  /**
   * Rejects an email that has an account, is blocked, or is reserved by an undo link. `userId`
   * is who wants the email, and `field` is where a form shows the error.
   */
  requireAvailable(
    change: Change,
    email: string,
    { userId, field }: { userId?: string; field?: string },
  ): void {
    const taken = () =>
      field ? emailTaken(field) : new AppError("EMAIL_TAKEN", "CONFLICT", emailTaken().message);
    change
      .require(emailIsFree(email), taken)
      .require(not(hasRow(barredAddresses, isBarred(email))), field ? taken : accountBanned)
      .require(not(isEmailReserved(this.container, email, userId)), () => emailOnHold(field));
  }

  update(change: Change, userId: string, values: Partial<Identity>): void {
    change.add(this.db.update(identities).set(values).where(eq(identities.id, userId)));
  }

  /** The undo log keeps the language that is left, in case an intruder chose the new one. */
  saveLanguage(change: Change, user: Pick<Account, "id" | "locale">, locale: string): void {
    const previous = user.locale ?? this.config.i18n.locales[0] ?? "en";
    if (previous !== locale) noteLanguage(this.container, change, user.id, previous);
    this.update(change, user.id, { locale });
  }

  /** Stops the logins that are under way. Returns the new security stamp. */
  replaceStamp(change: Change, userId: string): string {
    const securityStamp = randomToken(8);
    for (const it of this.container.runtime.all(credentials))
      if (it.restamp)
        change.add(it.restamp(userId, stampOf(userId), securityStamp, this.container));
    this.update(change, userId, { securityStamp });
    return securityStamp;
  }

  /**
   * Revokes every session, refresh token, emailed link and unfinished login of a user, apart from
   * the one session named and the undo links. Returns the new security stamp.
   */
  endCredentials(change: Change, userId: string, keepSessionId = ""): string {
    const securityStamp = this.replaceStamp(change, userId);
    change.add(this.db.delete(emailTokens).where(eq(emailTokens.userId, userId)));
    this.noteNoLinks(change, userId);
    this.container
      .get(SessionService)
      .end(change, and(eq(sessions.userId, userId), ne(sessions.id, keepSessionId)));
    return securityStamp;
  }

  /** Records that none of the emails counted against the user's rate limit has a valid link. */
  noteNoLinks(change: Change, userId: string): void {
    const throttle = this.container.get(Throttle);
    throttle.clear(change, [linksEnded(this.container, userId)]);
    throttle.count(change, [linksEnded(this.container, userId)]);
  }

  async #isAdmittedAnyway(change: Change, applicant: Applicant): Promise<boolean> {
    const answers = this.container.runtime
      .all(admissions)
      .map((admits) => admits(applicant, this.container, change));
    return (await Promise.all(answers)).includes(true);
  }

  async #admit(change: Change, applicant: Applicant): Promise<void> {
    const { email, inviteCode = "" } = applicant;
    const throttle = this.container.get(Throttle);
    const check = new Change(this.container);
    const requiredCode = this.container.settings.REGISTRATION_INVITE_CODE;
    if (requiredCode) {
      const guesses = [throttle.limit("inviteCodePerClient", throttle.client)];
      if (
        !secretsMatch(inviteCode, requiredCode) &&
        !(await this.#isAdmittedAnyway(change, applicant))
      ) {
        throttle.take(check, guesses);
        await check.commit();
        throw invalidInviteCode();
      }
      // Or a rate-limited guesser could still tell the right code from a wrong one.
      throttle.check(check, guesses);
    }
    // A taken email counts too, which slows down anyone listing who has an account.
    throttle.take(check, [
      applicant.limit ?? throttle.limit("registrationPerClient", throttle.client),
    ]);
    const existing = check.read(this.select(eq(identities.email, email)));
    await check.commit();
    if (existing().length > 0) throw emailTaken();
  }
}
