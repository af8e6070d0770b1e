// Hashes and checks passwords with bcrypt, and applies the password policy.
import { createHmac } from "node:crypto";
import { compareSync, getRounds, hash } from "bcryptjs";
import { m } from "#messages/auth/en.ts";
import { formatList } from "#messages/words.ts";
import type { Container } from "../platform/container.ts";
import { invalidInput } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { isBreached } from "./password-lists/breached.ts";
import { isCommon } from "./password-lists/common.ts";

/** Marks the hash of a digest. Without it, the digest itself would work as the password. */
const DIGESTED = "hmac-sha256:";

/** Marks a hash of another system's that is not bcrypt. */
export const OLD_HASH = "old:";

/** Checks a password against what follows `OLD_HASH`. */
export const oldHashes = new ExtensionPoint<
  (password: string, hash: string, container: Container) => Promise<boolean>
>();

export interface PasswordRule {
  label: string;
  /** The source of a regular expression with the flags `su`, which the browser runs too. */
  pattern: string;
}

/** bcrypt reads 72 bytes and treats NUL as an end, so any other password goes in as a digest. */
function toBcryptInput(password: string): { prefix: string; input: string } {
  const normal = password.normalize("NFC");
  if (Buffer.byteLength(normal) <= 72 && !normal.includes("\0"))
    return { prefix: "", input: normal };
  const input = createHmac("sha256", "cruz:password").update(normal).digest("base64");
  return { prefix: DIGESTED, input };
}

function splitStored(stored: string): { prefix: string; bcrypt: string } {
  const start = stored.indexOf("$");
  return { prefix: stored.slice(0, start), bcrypt: stored.slice(start) };
}

/**
 * $2a$, $2b$ and $2y$ are one algorithm. Ours are always $2b$, so any other marks a hash from a
 * system that cut passwords at 72 bytes and did not normalise them.
 */
export function markAsImported(bcrypt: string): string {
  return bcrypt.replace(/^\$2b/, "$$2y");
}

function isImported(stored: string): boolean {
  return /^\$2[ay]/.test(stored);
}

const lettersOf = (text: string) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

export function passwordRules(container: Container): PasswordRule[] {
  const { minLength, requireCharacterClasses } = container.config.auth.passwordPolicy;
  const length = { label: m.ruleLength({ minLength }), pattern: `.{${minLength}}` };
  if (!requireCharacterClasses) return [length];
  return [
    length,
    { label: m.ruleUpperCase(), pattern: "\\p{Lu}" },
    { label: m.ruleLowerCase(), pattern: "\\p{Ll}" },
    { label: m.ruleDigit(), pattern: "\\p{Nd}" },
  ];
}

/** A very short name would be part of many good passwords. */
function barredWords(container: Container): string[] {
  const { auth, app } = container.config;
  return auth.passwordPolicy.barredWords ?? (lettersOf(app.name).length > 4 ? [app.name] : []);
}

/** Throws INVALID_INPUT for `field` unless this may become someone's password. */
export async function requireAcceptablePassword(
  container: Container,
  password: string,
  field: string,
): Promise<void> {
  const normal = password.normalize("NFC");
  const unmet = passwordRules(container).filter(
    (rule) => !new RegExp(rule.pattern, "su").test(normal),
  );
  if (unmet.length > 0) {
    const needs = formatList(unmet.map((rule) => rule.label));
    throw invalidInput({ [field]: [m.passwordNeeds({ needs })] });
  }
  const word = barredWords(container).find(
    (it) => lettersOf(it) && lettersOf(normal).includes(lettersOf(it)),
  );
  if (word) throw invalidInput({ [field]: [m.passwordHasWord({ word })] });
  if (await isCommon(normal)) throw invalidInput({ [field]: [m.passwordCommon()] });
  if (container.config.auth.rejectBreachedPasswords && (await isBreached(normal, container))) {
    throw invalidInput({
      [field]: [m.passwordBreached()],
    });
  }
}

export async function hashPassword(
  container: Container,
  password: string,
  rounds = container.config.auth.bcryptRounds,
): Promise<string> {
  const { prefix, input } = toBcryptInput(password);
  return prefix + (await hash(input, rounds));
}

/** Does the same work when there is no hash, so that timing does not tell who has an account. */
export async function passwordMatches(
  container: Container,
  password: string,
  stored: string | null | undefined,
): Promise<boolean> {
  if (stored?.startsWith(OLD_HASH)) {
    const checks = container.runtime.all(oldHashes);
    for (const check of checks)
      if (await check(password, stored.slice(OLD_HASH.length), container)) return true;
    return checks.length === 0 && passwordMatches(container, password, null);
  }
  if (stored && isImported(stored)) {
    const normal = password.normalize("NFC");
    return compareSync(password, stored) || (normal !== password && compareSync(normal, stored));
  }
  const rounds = String(container.config.auth.bcryptRounds).padStart(2, "0");
  const { prefix, bcrypt } = splitStored(stored ?? `none:$2b$${rounds}$${".".repeat(53)}`);
  const typed = toBcryptInput(password);
  // The async one yields by the clock, which stands still in a Worker, so it only adds a timer.
  return compareSync(typed.input, bcrypt) && typed.prefix === prefix;
}

/** A better hash of the right password, if `stored` is imported or has too few rounds. */
export async function upgradeHash(
  container: Container,
  password: string,
  stored: string,
): Promise<string | null> {
  if (stored.startsWith(OLD_HASH)) return hashPassword(container, password);
  const rounds = getRounds(splitStored(stored).bcrypt);
  const { bcryptRounds } = container.config.auth;
  if (rounds >= bcryptRounds && !isImported(stored)) return null;
  return hashPassword(container, password, Math.max(rounds, bcryptRounds));
}
