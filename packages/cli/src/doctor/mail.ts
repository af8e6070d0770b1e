import { sql } from "drizzle-orm";
import { fromApp, loadConfig } from "../lib/app.ts";
import { type Batch, withDatabase } from "../lib/database.ts";
import { runTask } from "../lib/run-task.ts";
import { check, ensure } from "./check.ts";
import { CRON_IS_BEHIND, leaveJob, waitFor } from "./jobs.ts";

const { normalizeEmail } = await fromApp("fields", "normalizeEmail");
const { renderEmail } = await fromApp("email", "renderEmail");

const CAUSES: [RegExp, string][] = [
  [
    /only send testing emails|RECIPIENT_NOT_ALLOWED|not a verified address/,
    "The provider is still in its sandbox, and delivers only to your own account's email. Verify your domain with it, and use that domain in EMAIL_FROM.",
  ],
  [
    /not verified|SENDER_/,
    "The provider has not verified the domain of EMAIL_FROM. Add the domain there, and the DNS records that it gives you.",
  ],
  [
    /quota|DAILY_LIMIT/,
    "Your sending quota is used up. Wait for it to reset, or move to a larger plan. The app retries an email for about 17 hours.",
  ],
  [
    /answered 5\d\d|INTERNAL_SERVER/,
    "The provider has a temporary fault. The app retries an email, so try again later.",
  ],
  [
    /rate_limit/i,
    "The provider limits emails a second. The app retries, so this only delays them.",
  ],
  [
    /api.key/i,
    "The provider does not accept EMAIL_API_KEY. Create a key that may send, and set it.",
  ],
  [
    /SUPPRESSED/,
    "This recipient has bounced or complained before. Try another, or clear it in the provider's suppression list.",
  ],
  [
    /invalid_from|`from`/,
    "EMAIL_FROM must look like hello@example.com or My App <hello@example.com>.",
  ],
];

function explainMailError(error: string): string {
  return `${error}\n${CAUSES.find(([pattern]) => pattern.test(error))?.[1] ?? "Look this answer up in the provider's documentation."}`;
}

/** Waits for the job's first try, and then removes it, so that it is not retried. */
export async function requireSent(batch: Batch, id: string, seconds: number): Promise<void> {
  const outcome = await waitFor(seconds, async () => {
    const [job] = await batch<{ error: string | null }>(
      sql`select last_error as error from jobs where id = ${id}`,
    );
    return job ? (job.error ?? undefined) : null;
  });
  if (outcome === null) return;
  await batch(sql`delete from jobs where id = ${id}`);
  throw new Error(
    outcome ? explainMailError(outcome) : `The cleanup cron did not send it.\n${CRON_IS_BEHIND}`,
  );
}

/** Sends a test email as the app sends any other: by a job that its own Worker runs. */
export async function checkMail(recipient: string, isRemote: boolean): Promise<void> {
  const to = normalizeEmail(recipient);
  ensure(to, "--mail takes an email, such as you@example.com.");
  const { name, color } = (await loadConfig()).app;
  const content = { subject: `A test email from ${name}`, paragraphs: ["The app can send email."] };
  const email = { to, ...renderEmail(content, name, "", color) };
  const id = crypto.randomUUID();
  await check(`An email to ${to}`, "required", async () => {
    if (isRemote)
      await withDatabase(true, async (batch) => {
        await leaveJob(batch, id, "email.send", email);
        console.log("      Waiting up to 90 seconds for the Worker to send it…");
        await requireSent(batch, id, 90);
      });
    else {
      await withDatabase(false, (batch) => leaveJob(batch, id, "email.send", email));
      await runTask("run-jobs");
      await withDatabase(false, (batch) => requireSent(batch, id, 20));
    }
  });
  if (process.exitCode) return;
  const [kept] = isRemote
    ? []
    : await withDatabase(false, (batch) => batch(sql`select 1 from mailbox where id = ${id}`));
  console.log(
    kept
      ? "It is in the local mailbox, /dev/emails, and was not sent. To test the deployed app's provider, add --remote."
      : "The provider accepted it. Look in the inbox and in spam.\nA provider's sandbox delivers only to your own account's email, so try a second one too.",
  );
}
