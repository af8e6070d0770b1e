import { m } from "#messages/sso/en.ts";
import { AppError, missing } from "../platform/errors.ts";

export function ssoRequired(orgId: string): AppError {
  return new AppError("SSO_REQUIRED", "FORBIDDEN", m.ssoRequired(), {
    setupPage: `/auth/sso/${orgId}`,
  });
}

export const PROOF_PAGE = "/auth/confirm";

export function proofRequired(): AppError {
  return new AppError("REAUTH_REQUIRED", "FORBIDDEN", m.proofRequired(), {
    setupPage: PROOF_PAGE,
    needsOtherProof: true,
  });
}

/** Why a provider's answer was rejected. `problem` is for programs, and `message` for people. */
export function ssoFailed(problem: string, message: string): AppError {
  return new AppError("SSO_FAILED", "BAD_REQUEST", message, { problem });
}

export function wrongClock(now: Date): AppError {
  return ssoFailed("clock", m.wrongClock({ now: now.toISOString() }));
}

export function providerUnreachable(message = m.providerUnreachable()): AppError {
  return new AppError("SSO_UNAVAILABLE", "BAD_GATEWAY", message);
}

export function attemptExpired(): AppError {
  return new AppError("INVALID_TOKEN", "BAD_REQUEST", m.attemptExpired());
}

export function notSetUp(): AppError {
  return missing(m.notSetUp());
}

export function closedToAdmins(): AppError {
  return ssoFailed("admin", m.closedToAdmins());
}
