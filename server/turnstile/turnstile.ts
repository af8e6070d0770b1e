import { m } from "#messages/turnstile/en.ts";
import type { HumanAction, HumanCheck } from "../auth/human-check.ts";
import type { Container } from "../platform/container.ts";
import { AppError } from "../platform/errors.ts";
import { isLoopback } from "../platform/http/hosts.ts";

const TIMEOUT_MS = 5000;
const MAX_TOKEN_LENGTH = 2048;
const TOKENS_FAULT = /^(missing-input-response|invalid-input-response|timeout-or-duplicate)$/;

interface Verdict {
  success?: boolean;
  hostname?: string;
  action?: string;
  "error-codes"?: string[];
  metadata?: { result_with_testing_key?: boolean };
}

const refusal = () => new AppError("CHALLENGE_REQUIRED", "FORBIDDEN", m.completeTheCheck());

async function ask(response: string, { settings, client }: Container): Promise<Verdict> {
  const answer = await fetch(`${settings.TURNSTILE_URL}/turnstile/v0/siteverify`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({
      secret: settings.TURNSTILE_SECRET_KEY,
      response,
      remoteip: client.ipAddress ?? undefined,
    }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const verdict = await answer.json<Verdict>();
  const codes = verdict["error-codes"] ?? [];
  if (verdict.success || codes.some((it) => TOKENS_FAULT.test(it))) return verdict;
  throw new Error(`Turnstile answered ${answer.status} ${codes.join()}`);
}

async function verify(token: string, action: HumanAction, container: Container): Promise<void> {
  if (token.length > MAX_TOKEN_LENGTH) throw refusal();
  const verdict = await ask(token, container).catch((error: unknown) => {
    container.logError("turnstile.failed", error);
    throw new AppError("UNAVAILABLE", "SERVICE_UNAVAILABLE", m.unreachable());
  });
  const { APP_URL } = container.settings;
  // Cloudflare's testing keys answer with a made-up host and action.
  const isLocalTest = verdict.metadata?.result_with_testing_key && isLoopback(APP_URL);
  const isOurs =
    verdict.hostname === new URL(APP_URL).hostname && (verdict.action || action) === action;
  if (!verdict.success || !(isOurs || isLocalTest)) throw refusal();
}

export const turnstile: HumanCheck = {
  isOn: ({ config, settings }) =>
    config.turnstile.enabled && !!settings.TURNSTILE_SITE_KEY && !!settings.TURNSTILE_SECRET_KEY,
  verify,
  refusal,
};
