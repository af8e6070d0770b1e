import { sql } from "drizzle-orm";
import { withDatabase } from "../lib/database.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";
import { requireSchema } from "../lib/schema-check.ts";

const USAGE = "Usage: npm run jobs -- [--remote [--env NAME]] [retry [ID...] | discard ID...]";

export async function jobs(command: string, ids: string[], values: Target): Promise<void> {
  chooseEnvironment(values);
  if (command === "discard" ? ids.length === 0 : !["list", "retry"].includes(command))
    throw new Error(USAGE);

  await withDatabase(values.remote, async (batch) => {
    if (command !== "list") {
      await requireSchema(batch, {
        jobs: { uses: command === "retry" ? "id run_at attempts" : "id run_at" },
      });
      const isChosen = ids.length > 0 ? sql`id in ${ids}` : sql`true`;
      const hasFailed = sql`run_at is null and ${isChosen}`;
      const chosen = await batch<{ id: string }>(sql`select id from jobs where ${hasFailed}`);
      if (command === "retry") {
        await batch(sql`update jobs set attempts = 0, run_at = ${Date.now()} where ${hasFailed}`);
        console.log(`Jobs that the cleanup cron will run again: ${chosen.length}`);
      } else {
        await batch(sql`delete from jobs where ${hasFailed}`);
        console.log(`Jobs that were deleted: ${chosen.length}`);
      }
      const unknown = ids.filter((id) => !chosen.some((job) => job.id === id));
      if (unknown.length > 0) throw new Error(`No failed job has the id ${unknown.join(", ")}.`);
      return;
    }
    const failed = await batch<{ id: string; name: string; at: number; error: string }>(
      sql`select id, name, created_at as at, last_error as error from jobs where run_at is null order by created_at desc limit 1000`,
    );
    for (const { id, name, at, error } of failed)
      console.log(`${id}  ${new Date(at).toISOString()}  ${name}\n  ${error}`);
    console.log(failed.length > 0 ? `\n${USAGE}` : "No job has failed.");
  });
}
