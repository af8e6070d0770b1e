import { AppError, fieldError } from "../platform/errors.ts";

export function lastOwner(orgName: string): AppError {
  return new AppError(
    "LAST_OWNER",
    "CONFLICT",
    `${orgName} needs an owner. Make someone else one first, or delete it.`,
  );
}

export function alreadyMember(): AppError {
  return fieldError("ALREADY_MEMBER", "CONFLICT", "email", "That person is already a member.");
}
