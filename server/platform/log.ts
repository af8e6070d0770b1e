// Structured logging, as one line of JSON for each entry.
import { DrizzleQueryError } from "drizzle-orm";

// A net under the rule that we pass no secrets: tokens and their hashes, JWTs, bcrypt, emails.
const SENSITIVE =
  /[0-9a-f]{64}|eyJ[\w.-]{20,}|\$2[aby]\$[\w$./]+|[^\s"<>@/]{1,64}@[\w.-]+\.[a-z]{2,}/gi;

function redact(text: string): string {
  return text.replace(SENSITIVE, "[redacted]");
}

export function describeError(error: unknown): { error: string; stack?: string } {
  // Drizzle's message lists the bound values; D1's own, in the cause, does not.
  if (error instanceof DrizzleQueryError) return describeError(error.cause);
  if (!(error instanceof Error)) return { error: redact(String(error)) };
  const frames = error.stack?.split("\n").filter((line) => /^\s+at /.test(line));
  return { error: redact(`${error.name}: ${error.message}`), stack: frames?.join("\n") };
}

/** Writes one line of JSON, which Workers Logs indexes by field. */
export function writeLog(
  level: "info" | "error",
  event: string,
  fields: Record<string, string | number | undefined>,
): void {
  console[level](JSON.stringify({ level, event, ...fields }));
}
