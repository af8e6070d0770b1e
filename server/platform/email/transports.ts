// Delivers a rendered email through the provider that EMAIL_PROVIDER names.
import type { Container } from "../container.ts";
import type { Settings } from "../env.ts";
import { JobError } from "../outbox/job.ts";
import { mailbox } from "../schema.ts";

export interface OutgoingEmail {
  to: string;
  subject: string;
  text: string;
  html: string;
}

type Transport = (email: OutgoingEmail, container: Container, jobId: string) => Promise<void>;

const RESEND_TIMEOUT_MS = 15_000;
// Whatever is wrong with the sender, the recipient or the message itself will be wrong next time too.
const CLOUDFLARE_REFUSAL = /^E_(SENDER|RECIPIENT|VALIDATION|FIELD|TOO_MANY|CONTENT|HEADER)/;
// E_DELIVERY_FAILED is either a passing SMTP failure or a rejection by the recipient's server.
const DELIVERY_ATTEMPTS = 4;

const keepInMailbox: Transport = async (email, container, jobId) => {
  const row = { id: jobId, ...email, sentAt: container.now() };
  await container.db.insert(mailbox).values(row).onConflictDoNothing();
};

const sendWithCloudflare: Transport = async (email, { runtime, settings }) => {
  if (!runtime.env.EMAIL)
    throw new JobError("wrangler.toml has no send_email binding named EMAIL.");
  const from = settings.EMAIL_FROM ?? "";
  const [, name, address] = /^"?(.*?)"?\s*<(.+)>$/.exec(from) ?? [];
  try {
    await runtime.env.EMAIL.send({
      ...email,
      from: address ? { name: name ?? "", email: address } : from,
    });
  } catch (error) {
    const { code = "no code", message } = error as { code?: string; message?: string };
    const isPermanent = CLOUDFLARE_REFUSAL.test(code);
    throw new JobError(`Cloudflare did not send the email (${code}): ${message}`, {
      isPermanent,
      maxAttempts: code === "E_DELIVERY_FAILED" ? DELIVERY_ATTEMPTS : undefined,
    });
  }
};

const sendWithResend: Transport = async (email, { settings }, jobId) => {
  const response = await fetch(`${settings.RESEND_API_URL}/emails`, {
    method: "POST",
    headers: {
      Authorization: `Bearer ${settings.EMAIL_API_KEY}`,
      "Content-Type": "application/json",
      "Idempotency-Key": jobId,
      // Resend requires one, and a Worker's fetch sends none.
      "User-Agent": "cruz-starter",
    },
    body: JSON.stringify({ ...email, from: settings.EMAIL_FROM }),
    signal: AbortSignal.timeout(RESEND_TIMEOUT_MS),
  });
  const answer = (await response.json().catch(() => ({}))) as { name?: string; message?: string };
  const { name = "", message = name } = answer;
  if (response.ok) return;
  const isTemporary =
    response.status === 429 || response.status >= 500 || name === "concurrent_idempotent_requests";
  // This goes into the logs, so it loses any email that it quotes.
  const reason = message === name ? "" : `: ${message.replace(/[^\s(<]+@[^\s)>]+/g, "…")}`;
  throw new JobError(`Resend answered ${response.status} ${name}${reason}`, {
    isPermanent: !isTemporary,
    waitSeconds: Math.ceil(Number(response.headers.get("Retry-After"))) || 0,
  });
};

export const transports: Record<Settings["EMAIL_PROVIDER"], Transport> = {
  mailbox: keepInMailbox,
  cloudflare: sendWithCloudflare,
  resend: sendWithResend,
};
