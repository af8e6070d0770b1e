// The errors that authentication throws, each with a stable `reason`.
import { m } from "#messages/auth/en.ts";
import { formatDuration } from "#messages/words.ts";
import { AppError, fieldError, forbidden } from "../platform/errors.ts";

export function notSignedIn(): AppError {
  return new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.logInToContinue());
}

export function invalidCredentials(): AppError {
  return new AppError("INVALID_CREDENTIALS", "UNAUTHORIZED", m.wrongCredentials());
}

export function accountBanned(): AppError {
  return new AppError("ACCOUNT_BANNED", "FORBIDDEN", m.accountSuspended());
}

export function emailNotVerified(): AppError {
  return new AppError("EMAIL_NOT_VERIFIED", "FORBIDDEN", m.verifyEmailAddressFirst());
}

export function emailTaken(field = "email"): AppError {
  return fieldError("EMAIL_TAKEN", "CONFLICT", field, m.emailTaken());
}

/** `field` is where a form shows the error, if the email was typed into a form. */
export function emailOnHold(field?: string): AppError {
  const message = m.emailOnHold();
  return new AppError(
    "EMAIL_TAKEN",
    "CONFLICT",
    message,
    field ? { fieldErrors: { [field]: [message] } } : {},
  );
}

export function invalidInviteCode(): AppError {
  const message = m.needValidInviteCode();
  return fieldError("INVALID_INVITE_CODE", "FORBIDDEN", "inviteCode", message);
}

export function invalidLink(): AppError {
  return new AppError("INVALID_TOKEN", "BAD_REQUEST", m.invalidLink());
}

/** `token` is that of a verification link, whose page asks whether the caller made the account. */
export function accountUnsettled(token: string): AppError {
  const data = { token, setupPage: `/auth/verify-email/${token}` };
  return new AppError("ACCOUNT_UNSETTLED", "CONFLICT", m.accountUnsettled(), data);
}

/** The caller passed `askFirst`, and the login would have reclaimed an unverified account. */
export function wouldReclaim(): AppError {
  return fieldError("ACCOUNT_UNVERIFIED", "CONFLICT", "askFirst", m.wouldReclaim());
}

export function moveNotFinal(undoDays: number): AppError {
  const message = m.moveNotFinal({ duration: formatDuration(undoDays, "day") });
  return new AppError("MOVE_NOT_FINAL", "CONFLICT", message);
}

export function invalidRefreshToken(): AppError {
  return new AppError("INVALID_TOKEN", "UNAUTHORIZED", m.invalidRefreshToken());
}

export function wrongPassword(field: string): AppError {
  return fieldError("INVALID_CREDENTIALS", "UNAUTHORIZED", field, m.wrongPassword());
}

export function reauthRequired(): AppError {
  return new AppError("REAUTH_REQUIRED", "FORBIDDEN", m.reauthRequired());
}

export function secondFactorReauthRequired(): AppError {
  const message = m.secondFactorReauthRequired();
  return new AppError("REAUTH_REQUIRED", "FORBIDDEN", message, { needsSecondFactor: true });
}

export function pendingDeletion(): AppError {
  return new AppError("ACCOUNT_PENDING_DELETION", "FORBIDDEN", m.accountBeingDeleted());
}

export function notWhileImpersonating(): AppError {
  return forbidden(m.notWhileImpersonating());
}

export function adminsOnly(): AppError {
  return forbidden(m.adminsOnly());
}

export function lastLoginMethod(): AppError {
  return new AppError("LAST_WAY_IN", "CONFLICT", m.lastWayIn());
}

export function wrongAccount(): AppError {
  return new AppError("WRONG_USER", "CONFLICT", m.notTheAccount());
}

export function wrongUser(email?: string): AppError {
  const who = email ? m.nowLoggedInAs({ email }) : m.someoneElseIsLoggedIn();
  return new AppError("WRONG_USER", "CONFLICT", [who, m.pageWasForAnother()].join(" "));
}
