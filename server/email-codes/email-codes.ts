import { and, desc, eq, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/email-codes/en.ts";
import { formatDuration } from "#messages/words.ts";
import { Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { normalizeCode } from "../auth/fields.ts";
import {
  type EmailToken,
  findLink,
  isFreshLink,
  issueLink,
  mailLimits,
  spendLink,
} from "../auth/links/tokens.ts";
import {
  type Claimant,
  type ClaimedSignIn,
  claimEmail,
  signInWithClaim,
} from "../auth/login/by-proven-email.ts";
import { emailTokens, identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { hasRow, isTrueInD1 } from "../platform/db.ts";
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

/** Every email gets a code: for one with no account, it makes one. Gives the challenge. */
export async function requestEmailCode(
  container: Container,
  email: string,
  previousChallenge?: string,
): Promise<string> {
  const mailLimit = container.get(Throttle).limit("mailPerAddress", PURPOSE, email);
  const [account, isMailUsedUp, earlier] = await Promise.all([
    container.get(Accounts).find(eq(identities.email, email)),
    isTrueInD1(container.db, container.get(Throttle).isUsedUp(mailLimit)),
    previousChallenge ? findLink(container, PURPOSE, previousChallenge) : undefined,
  ]);
  const to = { userId: account?.id, email };
  const isUsable = isFreshLink(container, PURPOSE, to, CODE_SECONDS);
  const newest =
    isMailUsedUp &&
    (await container.db
      .select()
      .from(emailTokens)
      .where(isUsable)
      .orderBy(desc(emailTokens.expiresAt), desc(sql`rowid`))
      .get());
  return newest
    ? shareChallenge(container, newest)
    : sendCode(
        container,
        to,
        chooseSecret(container, to, earlier),
        not(hasRow(emailTokens, isUsable)),
      );
}

export async function verifyEmailCode(
  container: Container,
  challenge: string,
  code: string,
  answers: Omit<Claimant, "email">,
): Promise<ClaimedSignIn> {
  const sent = await findLink(container, PURPOSE, challenge);
  if (!sent?.secret) throw deadCode();
  const ofCode = {
    key: sha256(`guesses ${challenge}`),
    max: GUESSES_PER_CODE,
    windowSeconds: CODE_SECONDS,
  };
  const ofEmail = container.get(Throttle).limit("emailCodePerAddress", sent.email);
  // Past the email's limit a challenge keeps its first guess, so that its owner is never locked out.
  const onlyFirst = { ...ofCode, max: 1, waivedIf: not(container.get(Throttle).isUsedUp(ofEmail)) };
  // Counted before it is compared, so that guesses made at once get no further than others.
  const counting = new Change(container);
  container.get(Throttle).check(counting, [ofCode, onlyFirst], deadCode);
  container.get(Throttle).count(counting, [ofCode, ofEmail]);
  await counting.commit();
  if (!secretsMatch(normalizeCode(code), normalizeCode(codeOf(container, sent.secret)))) {
    await container.get(AuditLog).recordFailedLogin(sent.userId, PURPOSE);
    throw fieldError("INVALID_CODE", "UNAUTHORIZED", "code", m.wrongCode());
  }
  // By itself, since a right code can still be rejected for lack of an invite code.
  const refund = new Change(container);
  container.get(Throttle).giveBack(refund, [ofCode, ofEmail]);
  await refund.commit();

  const change = new Change(container);
  spendLink(container, change, PURPOSE, challenge);
  // With no mail left, a request would share an older code while the newest email showed this used one.
  const isNoMailLeft = container
    .get(Throttle)
    .isUsedUp(container.get(Throttle).limit("mailPerAddress", PURPOSE, sent.email));
  const sharesIt = and(
    eq(emailTokens.email, sent.email),
    eq(emailTokens.purpose, PURPOSE),
    or(eq(emailTokens.secret, sent.secret), isNoMailLeft),
  );
  change.add(container.db.delete(emailTokens).where(sharesIt));
  const claim = await claimEmail(container, change, { ...answers, email: sent.email });
  // A code from before the account was made is not among those that a reset or a ban ends.
  if (!claim.isNew && sent.userId !== claim.account.id) throw deadCode();
  return signInWithClaim(container, change, claim, PURPOSE);
}

/** Mail can be slow, so asking again repeats a code that still works. Two codes would double a guess's chance. */
function chooseSecret(
  container: Container,
  to: { userId?: string; email: string },
  earlier?: EmailToken,
): string {
  const now = container.now().getTime();
  const [, since] = earlier?.secret?.split(" ") ?? [];
  const isSame = earlier?.email === to.email && earlier.userId === (to.userId ?? null);
  const isRepeated = isSame && now - Number(since) < REPEAT_SECONDS * 1000;
  return (isRepeated && earlier.secret) || `${randomToken()} ${now}`;
}

async function sendCode(
  container: Container,
  to: { userId?: string; email: string },
  secret: string,
  waivedIf: SQL,
): Promise<string> {
  const change = new Change(container);
  container.get(Throttle).take(change, mailLimits(container, PURPOSE, to.email, waivedIf));
  const challenge = issueLink(container, change, PURPOSE, { ...to, secret }, CODE_SECONDS);
  container.get(Mailer).send(change, to, () => ({
    subject: m.yourLoginCode(),
    paragraphs: [m.mailBody(), codeOf(container, secret)],
    footnote: m.mailFootnote({ duration: formatDuration(CODE_MINUTES, "minute") }),
  }));
  container.get(AuditLog).record(change, to.userId ?? null, "email-code.requested");
  await change.commit();
  return challenge;
}

/** A stranger may have used up this email's mail, so the code that is in the inbox serves this caller too. */
async function shareChallenge(
  container: Container,
  { userId, email, secret, expiresAt }: EmailToken,
): Promise<string> {
  const change = new Change(container);
  container
    .get(Throttle)
    .take(change, [container.get(Throttle).limit("mailPerClient", container.get(Throttle).client)]);
  const secondsLeft = (expiresAt.getTime() - container.now().getTime()) / 1000;
  const to = { userId: userId ?? undefined, email, secret };
  const challenge = issueLink(container, change, PURPOSE, to, secondsLeft);
  await change.commit();
  return challenge;
}

/** It takes both the database's secret and the app's key, so neither gives a code away alone. */
function codeOf(container: Container, secret: string): string {
  const bytes = Buffer.from(container.get(Vault).sign(`${PURPOSE} ${secret}`), "base64url");
  const characterAt = (at: number) => ALPHABET[bytes.readUIntBE(3 * at, 3) % ALPHABET.length];
  return Array.from({ length: CODE_LENGTH }, (_, at) => characterAt(at)).join("");
}
