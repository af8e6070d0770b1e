import { AppError } from "../platform/errors.ts";

export function invalidPasskey(): AppError {
  return new AppError(
    "INVALID_PASSKEY",
    "UNAUTHORIZED",
    "That passkey was not accepted. Try again.",
  );
}
