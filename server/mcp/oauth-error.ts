import { getHTTPStatusCodeFromError } from "@trpc/server/http";
import type { Container } from "../platform/container.ts";
import { toAppError } from "../platform/errors.ts";

/** An error in OAuth's own form. Its message is for the app's developer, so it is in English. */
export class OAuthError extends Error {
  readonly code: string;
  readonly status: number;
  readonly headers: Record<string, string>;

  constructor(code: string, message: string, status = 400, headers: Record<string, string> = {}) {
    super(message);
    [this.code, this.status, this.headers] = [code, status, headers];
  }
}

/** An app drops its tokens at a 401 or `invalid_grant`, so an outage or a rate limit gives neither. */
export function toResponse(error: unknown, container: Container): Response {
  if (error instanceof OAuthError) {
    const { code, message, status, headers } = error;
    return Response.json({ error: code, error_description: message }, { status, headers });
  }
  const known = toAppError(error);
  const status = getHTTPStatusCodeFromError(known);
  if (status === 413)
    return toResponse(new OAuthError("invalid_request", known.message, status), container);
  if (status >= 500) container.logError("mcp.failed", error);
  const code = status === 500 ? "server_error" : "temporarily_unavailable";
  const headers = { "Retry-After": String(known.data.retryAfterSeconds ?? 5) };
  return toResponse(new OAuthError(code, known.message, status, headers), container);
}

export function requireNoRepeats(params: URLSearchParams): void {
  const names = [...params.keys()].filter((name) => name !== "resource");
  if (new Set(names).size < names.length)
    throw new OAuthError("invalid_request", "A parameter is given twice.");
}
