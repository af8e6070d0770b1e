import { eq, not, type SQL } from "drizzle-orm";
import { Change } from "../../platform/change.ts";
import { Container } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { hasRow } from "../../platform/db.ts";
import { AppError } from "../../platform/errors.ts";
import { accountBanned, emailOnHold, emailTaken } from "../errors.ts";
import { isEmailReserved } from "../recovery/undo-log.ts";
import { barredAddresses, identities } from "../schema.ts";
// Decides whether an email is free for a new account, or for one that is moving.

/** The hash that blocks a banned account's email after the account is erased. */
export function barredHash(email: string): string {
  return sha256(`barred ${email}`);
}

export function isBarred(email: string): SQL {
  return eq(barredAddresses.hash, barredHash(email));
}

/**
 * Rejects an email that has an account, is blocked, or is reserved by an undo link. `userId`
 * is who wants the email, and `field` is where a form shows the error.
 */
export function requireAvailableEmail(
  container: Container,
  change: Change,
  email: string,
  { userId, field }: { userId?: string; field?: string },
): void {
  const taken = () =>
    field ? emailTaken(field) : new AppError("EMAIL_TAKEN", "CONFLICT", emailTaken().message);
  change
    .require(not(hasRow(identities, eq(identities.email, email))), taken)
    .require(not(hasRow(barredAddresses, isBarred(email))), field ? taken : accountBanned)
    .require(not(isEmailReserved(container, email, userId)), () => emailOnHold(field));
}
