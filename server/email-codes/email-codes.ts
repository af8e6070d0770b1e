import { and, desc, eq, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/email-codes/en.ts";
import { formatDuration } from "#messages/words.ts";
import { Accounts, type Applicant } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { normalizeCode } from "../auth/fields.ts";
import { type EmailToken, EmailTokens } from "../auth/links/tokens.ts";
import { type ClaimedSignIn, ProvenAddress } from "../auth/login/by-proven-email.ts";
import { emailTokens, identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { hasRow, holds } from "../platform/db.ts";
import { Mailer } from "../platform/email/email.ts";
import { AppError, fieldError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { Vault } from "../platform/vault.ts";

const PURPOSE = "email-code";
export const CHALLENGE_COOKIE = "cruz_email_code";
export const CODE_MINUTES = 10;
const CODE_SECONDS = CODE_MINUTES * 60;
const REPEAT_SECONDS = 2 * CODE_SECONDS;
const GUESSES_PER_CODE = 5;
/** Without 0, O, 1, I and L, which look alike, nor U, which looks like V. */
const ALPHABET = "23456789ABCDEFGHJKMNPQRSTVWXYZ";
/** 49 bits: too many to guess, so no limit that a stranger can use up has to reject a right code. */
const CODE_LENGTH = 10;

const deadCode = () => new AppError("INVALID_TOKEN", "BAD_REQUEST", m.codeIsDead());

export class EmailCodes extends Service {
  readonly #tokens = this.container.get(EmailTokens);
  readonly #throttle = this.container.get(Throttle);

  /** Every email gets a code: for one with no account, it makes one. Gives the challenge. */
  async request(email: string, previousChallenge?: string): Promise<string> {
    const mailLimit = this.#throttle.limit("mailPerAddress", PURPOSE, email);
    const [account, isMailUsedUp, earlier] = await Promise.all([
      this.container.get(Accounts).find(eq(identities.email, email)),
      holds(this.db, this.#throttle.isUsedUp(mailLimit)),
      previousChallenge ? this.#tokens.find(PURPOSE, previousChallenge) : undefined,
    ]);
    const to = { userId: account?.id, email };
    const isUsable = this.#tokens.isFresh(PURPOSE, to, CODE_SECONDS);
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
      : this.#send(to, this.#chooseSecret(to, earlier), not(hasRow(emailTokens, isUsable)));
  }

  async verify(
    challenge: string,
    code: string,
    answers: Pick<Applicant, "inviteCode" | "fields">,
  ): Promise<ClaimedSignIn> {
    const sent = await this.#tokens.find(PURPOSE, challenge);
    if (!sent?.secret) throw deadCode();
    const ofCode = {
      key: sha256(`guesses ${challenge}`),
      max: GUESSES_PER_CODE,
      windowSeconds: CODE_SECONDS,
    };
    const ofEmail = this.#throttle.limit("emailCodePerAddress", sent.email);
    // Past the email's limit a challenge keeps its first guess, so that its owner is never locked out.
    const onlyFirst = { ...ofCode, max: 1, waivedIf: not(this.#throttle.isUsedUp(ofEmail)) };
    // Counted before it is compared, so that guesses made at once get no further than others.
    const counting = new Change(this.container);
    this.#throttle.check(counting, [ofCode, onlyFirst], deadCode);
    this.#throttle.count(counting, [ofCode, ofEmail]);
    await counting.commit();
    if (!secretsMatch(normalizeCode(code), normalizeCode(this.#codeOf(sent.secret)))) {
      await this.container.get(AuditLog).recordFailedLogin(sent.userId, PURPOSE);
      throw fieldError("INVALID_CODE", "UNAUTHORIZED", "code", m.wrongCode());
    }
    // By itself, since a right code can still be rejected for lack of an invite code.
    const refund = new Change(this.container);
    this.#throttle.giveBack(refund, [ofCode, ofEmail]);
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
      or(eq(emailTokens.secret, sent.secret), isNoMailLeft),
    );
    change.add(this.db.delete(emailTokens).where(sharesIt));
    const address = this.container.get(ProvenAddress);
    const claim = await address.claim(change, { ...answers, email: sent.email });
    // A code from before the account was made is not among those that a reset or a ban ends.
    if (!claim.isNew && sent.userId !== claim.account.id) throw deadCode();
    return address.signIn(change, claim, PURPOSE);
  }

  /** Mail can be slow, so asking again repeats a code that still works. Two codes would double a guess's chance. */
  #chooseSecret(to: { userId?: string; email: string }, earlier?: EmailToken): string {
    const now = this.container.now().getTime();
    const [, since] = earlier?.secret?.split(" ") ?? [];
    const isSame = earlier?.email === to.email && earlier.userId === (to.userId ?? null);
    const isRepeated = isSame && now - Number(since) < REPEAT_SECONDS * 1000;
    return (isRepeated && earlier.secret) || `${randomToken()} ${now}`;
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

  /** It takes both the database's secret and the app's key, so neither gives a code away alone. */
  #codeOf(secret: string): string {
    const bytes = Buffer.from(this.container.get(Vault).sign(`${PURPOSE} ${secret}`), "base64url");
    const characterAt = (at: number) => ALPHABET[bytes.readUIntBE(3 * at, 3) % ALPHABET.length];
    return Array.from({ length: CODE_LENGTH }, (_, at) => characterAt(at)).join("");
  }
}
