// `AppError`, and helpers that create the common errors.
import { type TRPC_ERROR_CODE_KEY, TRPCError } from "@trpc/server";
import { ZodError } from "zod";
import { m } from "#messages/platform/en.ts";
import { formatDuration } from "#messages/words.ts";
import { isOutage } from "./db.ts";

export interface ErrorData {
  fieldErrors?: Record<string, string[]>;
  retryAfterSeconds?: number;
  requestId?: string;
  [key: string]: unknown;
}

/** An expected error, with a stable `reason` for programs and a message for people. */
export class AppError extends TRPCError {
  readonly reason: string;
  readonly data: ErrorData;
  /** What was really thrown, for the error page under `npm start`. It is never sent. */
  origin?: unknown;
  /** The procedure that a required step has stopped. It is never sent. */
  closedProcedure?: string;

  constructor(reason: string, code: TRPC_ERROR_CODE_KEY, message: string, data: ErrorData = {}) {
    super({ code, message });
    this.reason = reason;
    this.data = data;
  }
}

/** An error that a form shows beside `field`. */
export function fieldError(
  reason: string,
  code: TRPC_ERROR_CODE_KEY,
  field: string,
  message: string,
): AppError {
  return new AppError(reason, code, message, { fieldErrors: { [field]: [message] } });
}

export function invalidInput(fieldErrors: Record<string, string[]>): AppError {
  const message = Object.values(fieldErrors).flat().join(" ");
  return new AppError("INVALID_INPUT", "BAD_REQUEST", message, { fieldErrors });
}

/** A NOT_FOUND error. It takes the whole sentence, since a translation cannot build one from a noun. */
export function missing(message: string): AppError {
  return new AppError("NOT_FOUND", "NOT_FOUND", message);
}

/** @public */
export function notFound(what: string): AppError {
  return missing(m.doesNotExist({ what }));
}

/**
 * The first of `rows`, or NOT_FOUND.
 * @public
 */
export function requireRow<Row>([row]: Row[], what: string): Row {
  if (!row) throw notFound(what);
  return row;
}

/**
 * For `.catch` on a deletion: turns the failure of a foreign key into an error that a user can act on.
 * @public
 */
export function rejectIfInUse(error: unknown): never {
  const cause = error instanceof Error && String(error.cause);
  if (!cause || !cause.includes("FOREIGN KEY constraint failed")) throw error;
  throw new AppError("IN_USE", "CONFLICT", m.inUse());
}

export function forbidden(message: string): AppError {
  return new AppError("FORBIDDEN", "FORBIDDEN", message);
}

export function rateLimited(retryAfterSeconds: number, advice?: string): AppError {
  const wait = formatDuration(Math.ceil(retryAfterSeconds / 60), "minute");
  const message = advice ?? m.tooManyAttempts({ wait });
  return new AppError("RATE_LIMITED", "TOO_MANY_REQUESTS", message, { retryAfterSeconds });
}

export function fromZod({ issues }: ZodError): AppError {
  const fieldErrors = new Map<string, string[]>();
  for (const { path, message } of issues) {
    const field = String(path[0] ?? "input");
    fieldErrors.set(field, [...new Set(fieldErrors.get(field)).add(message)]);
  }
  return invalidInput(Object.fromEntries(fieldErrors));
}

/** What the caller may be told about anything thrown. An unexpected error's text stays private. */
export function toAppError(error: unknown): AppError {
  if (error instanceof AppError) return error;
  if (error instanceof TRPCError && error.code === "BAD_REQUEST") {
    if (error.cause instanceof ZodError) return fromZod(error.cause);
    const isJson = !(error.cause instanceof SyntaxError);
    return invalidInput({ input: [isJson ? error.message : m.invalidJson()] });
  }
  if (error instanceof TRPCError && error.code !== "INTERNAL_SERVER_ERROR") {
    return new AppError(error.code, error.code, error.message);
  }
  if (isOutage(error instanceof TRPCError ? error.cause : error)) {
    const message = m.unavailable();
    return new AppError("UNAVAILABLE", "SERVICE_UNAVAILABLE", message);
  }
  return new AppError("INTERNAL", "INTERNAL_SERVER_ERROR", m.internalError());
}
