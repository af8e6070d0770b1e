// Signed, and stored only once used: every visit to the login page asks for one, for autofill.
import { eq, not } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { Vault } from "../platform/vault.ts";
import { invalidPasskey } from "./errors.ts";
import { spentChallenges } from "./schema.ts";

const CHALLENGE_SECONDS = 10 * 60;

export function issuePasskeyChallenge(container: Container, purpose: string): string {
  const body = `${container.inSeconds(CHALLENGE_SECONDS).getTime()}-${randomToken(16)}`;
  return `${body}.${container.get(Vault).sign(`passkey ${purpose} ${body}`)}`;
}

/** Whether we issued it for this purpose. If so, `change` uses it up. */
export function spendPasskeyChallenge(
  container: Container,
  change: Change,
  purpose: string,
  base64url: string,
): boolean {
  const [body = "", signature = ""] = Buffer.from(base64url, "base64url").toString().split(".");
  const expiresAt = new Date(Number.parseInt(body, 10));
  if (
    !container.get(Vault).verify(`passkey ${purpose} ${body}`, signature) ||
    expiresAt <= container.now()
  )
    return false;
  const hash = sha256(body);
  change
    .require(not(hasRow(spentChallenges, eq(spentChallenges.hash, hash))), invalidPasskey)
    .add(container.db.insert(spentChallenges).values({ hash, expiresAt }));
  return true;
}
