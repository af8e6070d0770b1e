// Tests on a real account what the project's own tests can only assume. It leaves nothing behind.
import { sql } from "drizzle-orm";
import { type Batch, MARKER_NEEDS } from "../lib/database.ts";
import { requireSchema } from "../lib/schema-check.ts";
import { check, ensure } from "./check.ts";
import { CRON_IS_BEHIND, leaveJob, TEST_JOB_NEEDS, waitFor } from "./jobs.ts";

const CRON_SECONDS = 90;
/** The cleanup cron would take a minute. */
const QUEUE_SECONDS = 30;

interface Step {
  at: number;
  error: string | null;
}

async function requireAtomicBatch(batch: Batch): Promise<void> {
  const key = `doctor ${crypto.randomUUID()}`;
  const insert = sql`insert into throttles (key, count, resets_at) values (${key}, 1, ${Date.now() + 60_000})`;
  const outcome = await batch(insert, sql`select json_extract('{}', 'must-fail')`).catch(String);
  ensure(String(outcome).includes("must-fail"), "A batch that must fail did not fail as expected.");
  const left = await batch(sql`select 1 from throttles where key = ${key}`);
  ensure(left.length === 0, "Half of a failed batch was kept. Do not import users with --remote.");
}

/** Gives D1's errors, for the report. */
export async function checkAssumptions(batch: Batch): Promise<string[]> {
  let fits = false;
  await check("The tables that these tests write to", "required", async () => {
    await requireSchema(batch, { ...MARKER_NEEDS, ...TEST_JOB_NEEDS });
    fits = true;
  });
  if (!fits) return [];
  await check("A REST batch is atomic", "required", () => requireAtomicBatch(batch));
  const run = crypto.randomUUID();
  const read = async (step: string) =>
    (
      await batch<Step>(
        sql`select created_at as at, payload ->> 'error' as error from jobs where id = ${`${run} ${step}`}`,
      )
    )[0];
  const errors: string[] = [];
  const checkStep = (title: string, step: string, advice: string) =>
    check(title, "required", async () => {
      const result = await waitFor(CRON_SECONDS, () => read(step));
      if (result?.error) errors.push(`${title}: ${result.error}`);
      ensure(result && !result.error, `${result?.error ?? "The test did not finish."}\n${advice}`);
    });

  let started: Step | undefined;
  await check("The cleanup cron", "required", async () => {
    const overdue = sql`select 1 from jobs where name != 'self-test' and run_at < ${Date.now() - 24 * 3_600_000} limit 1`;
    ensure((await batch(overdue)).length === 0, CRON_IS_BEHIND);
    console.log(`      Waiting up to ${CRON_SECONDS} seconds for the cleanup cron…`);
    await leaveJob(batch, run, "self-test", { run, step: "cron" });
    started = await waitFor(CRON_SECONDS, () => read("cron"));
    const [job] = await batch<{ attempts: number }>(
      sql`select attempts from jobs where id = ${run}`,
    );
    ensure(
      started,
      job?.attempts
        ? "It ran, but the deployed code lacks this test. Deploy, and try again."
        : CRON_IS_BEHIND,
    );
  });
  if (started) {
    const deadline = started.at + QUEUE_SECONDS * 1000;
    await check("The queue", "required", async () => {
      const { at = Infinity } = (await waitFor(CRON_SECONDS, () => read("queue"))) ?? {};
      ensure(
        at < deadline,
        "It delivered nothing, so emails wait for the cleanup cron. Check its consumer in the dashboard.",
      );
    });
    const report = "Please report this to the template's maintainers.";
    await checkStep("D1's error for Change.require", "require", report);
    await checkStep("D1 lists its foreign keys", "cascade", report);
    await checkStep(
      "Hashing a password fits the plan",
      "hash",
      "Subscribe to Workers Paid, or set freePlan: true in cruz.config.ts.",
    );
  }
  if (!started) console.log("      So the queue, D1's errors and hashing could not be tested.");
  await batch(sql`delete from jobs where name = 'self-test'`);
  return errors;
}
