// Finds accounts, and signs up new ones.
import { eq, getTableColumns, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { currentLocale } from "#messages/words.ts";
import { Change } from "../platform/change.ts";
import { type Container, Service } from "../platform/container.ts";
import { randomToken, secretsMatch } from "../platform/crypto.ts";
import { lookUp } from "../platform/db.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { type Limit, Throttle } from "../platform/throttle.ts";
import { AuditLog } from "./audit.ts";
import { emailTaken, invalidInviteCode, notSignedIn } from "./errors.ts";
import { IdentityCreatedEvent } from "./events.ts";
import { requireEmail } from "./fields.ts";
import { noteNoLinks } from "./links/revoked.ts";
import { requireAvailableEmail } from "./login/email-availability.ts";
import { identities, signUpDays } from "./schema.ts";
import { hasSecondFactorColumn } from "./second-factor.ts";
import { userName } from "./session-data.ts";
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

/**
 * The subquery for a user's security stamp.
 * @public
 */
export function stampOf(userId: string | SQLWrapper): SQL {
  return lookUp(identities.securityStamp, eq(identities.id, userId));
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
   * Every sign-up goes through this. It adds the new account to `change`.
   * `hashPassword` is called only for an applicant who got through.
   */
  async create(
    change: Change,
    given: Applicant,
    hashPassword?: () => Promise<string>,
  ): Promise<Account> {
    const { container } = this;
    const applicant = { ...given, email: requireEmail(given.email) };
    const { email, name = null } = applicant;
    const field = applicant.isEmailProven ? undefined : "email";
    await requireAllowedEmail(container, email, field);
    const fields = await parseSignUpFields(container, email, applicant.fields);
    const check = new Change(container);
    await this.#requireInviteCode(check, change, applicant);
    await this.#countAttempt(check, applicant);
    requireAvailableEmail(container, change, email, { field });
    const identity = this.#insertIdentity(change, applicant, (await hashPassword?.()) ?? null);
    noteNoLinks(container, change, identity.id);
    container.get(AuditLog).record(change, identity.id, "registration");
    change.emit(
      new IdentityCreatedEvent({ identityId: identity.id, email, initialName: name, fields }),
    );
    return { ...identity, name, hasSecondFactor: false };
  }

  update(change: Change, userId: string, values: Partial<Identity>): void {
    change.add(this.db.update(identities).set(values).where(eq(identities.id, userId)));
  }

  /** `check` commits before the account is made, so a wrong guess counts though `change` never does. */
  async #requireInviteCode(check: Change, change: Change, applicant: Applicant): Promise<void> {
    const { container } = this;
    const requiredCode = container.settings.REGISTRATION_INVITE_CODE;
    if (!requiredCode) return;
    const throttle = container.get(Throttle);
    const guesses = [throttle.limit("inviteCodePerClient", throttle.client)];
    const askAdmissions = () =>
      Promise.all(container.runtime.all(admissions).map((it) => it(applicant, container, change)));
    const isAdmitted =
      secretsMatch(applicant.inviteCode ?? "", requiredCode) ||
      (await askAdmissions()).includes(true);
    // Or a rate-limited guesser could still tell the right code from a wrong one.
    if (isAdmitted) return throttle.check(check, guesses);
    throttle.take(check, guesses);
    await check.commit();
    throw invalidInviteCode();
  }

  /** A taken email counts too, which slows down anyone listing who has an account. */
  async #countAttempt(check: Change, { email, limit }: Applicant): Promise<void> {
    const throttle = this.container.get(Throttle);
    throttle.take(check, [limit ?? throttle.limit("registrationPerClient", throttle.client)]);
    const existing = check.read(this.select(eq(identities.email, email)));
    await check.commit();
    if (existing().length > 0) throw emailTaken();
  }

  #insertIdentity(change: Change, applicant: Applicant, passwordHash: string | null): Identity {
    const now = this.container.now();
    const identity: Identity = {
      id: crypto.randomUUID(),
      email: applicant.email,
      emailVerifiedAt: applicant.isEmailProven ? now : null,
      passwordHash,
      securityStamp: randomToken(8),
      isBanned: false,
      createdAt: now,
      deleteAt: null,
      locale: this.config.i18n.locales.length > 1 ? currentLocale() : null,
    };
    change.add(
      this.db.insert(identities).values(identity),
      this.db
        .insert(signUpDays)
        .values({ day: now.toISOString().slice(0, 10), count: 1 })
        .onConflictDoUpdate({
          target: signUpDays.day,
          set: { count: sql`${signUpDays.count} + 1` },
        }),
    );
    return identity;
  }
}
