import { and, desc, eq, like, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/email-codes/en.ts";
import { formatDuration } from "#messages/words.ts";
import { Accounts, type Applicant } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { type EmailToken, EmailTokens } from "../auth/email-tokens.ts";
import { normalizeCode } from "../auth/fields.ts";
import { type ClaimedSignIn, ProvenAddress } from "../auth/proven-address.ts";
import { emailTokens, identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { hasRow, holds } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { AppError, fieldError, rateLimited } from "../platform/errors.ts";
import { type Limit, Throttle } from "../platform/throttle.ts";
import { Vault } from "../platform/vault.ts";

const PURPOSE = "email-code";
export const CHALLENGE_COOKIE = "cruz_email_code";
export const CODE_MINUTES = 10;
const CODE_SECONDS = CODE_MINUTES * 60;
const REPEAT_SECONDS = 2 * CODE_SECONDS;
const GUESSES_PER_CODE = 5;
const SHORT_DIGITS = 6;
/** Too many to guess, so the limits that a stranger can use up need not apply. */
const LONG_DIGITS = 12;

const deadCode = () => new AppError("INVALID_TOKEN", "BAD_REQUEST", m.codeIsDead());

export class EmailCodes extends Service {
  readonly #tokens = this.container.get(EmailTokens);
  readonly #throttle = this.container.get(Throttle);

  /** Every email gets a code: for one with no account, it makes one. Gives the challenge. */
  async request(email: string, previousChallenge?: string): Promise<string> {
    const isUsedUp = (limits: Limit[]) =>
      holds(this.db, or(...limits.map((it) => this.#throttle.isUsedUp(it))));
    const [account, isUnderAttack, isMailUsedUp, earlier] = await Promise.all([
      this.container.get(Accounts).find(eq(identities.email, email)),
      isUsedUp(this.#guessLimits(email)),
      isUsedUp([this.#throttle.limit("mailPerAddress", PURPOSE, email)]),
      previousChallenge ? this.#tokens.find(PURPOSE, previousChallenge) : undefined,
    ]);
    const to = { userId: account?.id, email };
    const digits = isUnderAttack ? LONG_DIGITS : SHORT_DIGITS;
    const isUsable = and(
      this.#tokens.isFresh(PURPOSE, to, CODE_SECONDS),
      like(emailTokens.secret, `${digits} %`),
    );
    const newest =
      isMailUsedUp &&
      (await this.db
        .select()
        .from(emailTokens)
        .where(isUsable)
        .orderBy(desc(emailTokens.expiresAt), desc(sql`rowid`))
        .get());
    return newest
      ? this.#share(newest)
      : this.#send(to, this.#chooseSecret(digits, to, earlier), not(hasRow(emailTokens, isUsable)));
  }

  async verify(
    challenge: string,
    code: string,
    answers: Pick<Applicant, "inviteCode" | "fields">,
  ): Promise<ClaimedSignIn> {
    const sent = await this.#tokens.find(PURPOSE, challenge);
    if (!sent) throw deadCode();
    const typed = normalizeCode(code);
    const ofCode = {
      key: sha256(`guesses ${challenge}`),
      max: GUESSES_PER_CODE,
      windowSeconds: CODE_SECONDS,
    };
    const shared = typed.length === LONG_DIGITS ? [] : this.#guessLimits(sent.email);
    // Counted before it is compared, so that guesses made at once get no further than others.
    const counting = new Change(this.container);
    this.#throttle.take(counting, [ofCode], deadCode);
    if (shared.length > 0)
      this.#throttle.take(counting, shared, (wait) => rateLimited(wait, m.askForLongCode()));
    await counting.commit();
    // A challenge from 0.2 has no secret.
    if (!secretsMatch(typed, this.#codeOf(sent.secret ?? challenge))) {
      await this.container.get(AuditLog).recordFailedLogin(sent.userId, PURPOSE);
      throw fieldError("INVALID_CODE", "UNAUTHORIZED", "code", m.wrongCode());
    }
    // By itself, since a right code can still be rejected for lack of an invite code.
    const refund = new Change(this.container);
    this.#throttle.giveBack(refund, [ofCode, ...shared]);
    await refund.commit();

    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, challenge);
    // With no mail left, a request would share an older code while the newest email showed this used one.
    const isNoMailLeft = this.#throttle.isUsedUp(
      this.#throttle.limit("mailPerAddress", PURPOSE, sent.email),
    );
    const sharesIt = and(
      eq(emailTokens.email, sent.email),
      eq(emailTokens.purpose, PURPOSE),
      or(eq(emailTokens.secret, sent.secret ?? ""), isNoMailLeft),
    );
    change.add(this.db.delete(emailTokens).where(sharesIt));
    const address = this.container.get(ProvenAddress);
    const claim = await address.claim(change, { ...answers, email: sent.email });
    // A code from before the account was made is not among those that a reset or a ban ends.
    if (!claim.isNew && sent.userId !== claim.account.id) throw deadCode();
    return address.signIn(change, claim, PURPOSE);
  }

  /** Mail can be slow, so asking again repeats a code that still works. Two codes would double a guess's chance. */
  #chooseSecret(
    digits: number,
    to: { userId?: string; email: string },
    earlier?: EmailToken,
  ): string {
    const now = this.container.now().getTime();
    const [itsDigits, , since] = earlier?.secret?.split(" ") ?? [];
    const isSame =
      Number(itsDigits) === digits &&
      earlier?.email === to.email &&
      earlier.userId === (to.userId ?? null);
    const isRepeated = isSame && now - Number(since) < REPEAT_SECONDS * 1000;
    return (isRepeated && earlier.secret) || `${digits} ${randomToken()} ${now}`;
  }

  async #send(
    to: { userId?: string; email: string },
    secret: string,
    waivedIf: SQL,
  ): Promise<string> {
    const change = new Change(this.container);
    this.#throttle.take(change, this.#tokens.limits(PURPOSE, to.email, waivedIf));
    const challenge = this.#tokens.issue(change, PURPOSE, { ...to, secret }, CODE_SECONDS);
    this.container.get(Mailer).send(change, to, () => ({
      subject: m.yourLoginCode(),
      paragraphs: [m.mailBody(), this.#codeOf(secret)],
      footnote: m.mailFootnote({ duration: formatDuration(CODE_MINUTES, "minute") }),
    }));
    this.container.get(AuditLog).record(change, to.userId ?? null, "email-code.requested");
    await change.commit();
    return challenge;
  }

  /** A stranger may have used up this email's mail, so the code that is in the inbox serves this caller too. */
  async #share({ userId, email, secret, expiresAt }: EmailToken): Promise<string> {
    const change = new Change(this.container);
    this.#throttle.take(change, [this.#throttle.limit("mailPerClient", this.#throttle.client)]);
    const secondsLeft = (expiresAt.getTime() - this.container.now().getTime()) / 1000;
    const to = { userId: userId ?? undefined, email, secret };
    const challenge = this.#tokens.issue(change, PURPOSE, to, secondsLeft);
    await change.commit();
    return challenge;
  }

  #guessLimits(email: string): Limit[] {
    return [
      this.#throttle.limit("emailCodePerAddress", email),
      this.#throttle.limit("emailCodeOverall"),
    ];
  }

  /** It takes both the database's secret and the app's key, so neither gives a code away alone. */
  #codeOf(secret: string): string {
    const digits = secret.startsWith(`${LONG_DIGITS} `) ? LONG_DIGITS : SHORT_DIGITS;
    const signature = this.container.get(Vault).sign(`${PURPOSE} ${secret}`);
    const number = Buffer.from(signature, "base64url").readUIntBE(0, 6);
    return String(number % 10 ** digits).padStart(digits, "0");
  }
}
