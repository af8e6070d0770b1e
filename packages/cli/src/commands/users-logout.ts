import { sql } from "drizzle-orm";
import { loadConfig } from "../lib/app.ts";
import { withDatabase } from "../lib/database.ts";
import { endAllKeys, endAllSessions, listNeeds } from "../lib/end-sessions.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";
import { askYesOrNo } from "../lib/prompts.ts";
import { requireSchema } from "../lib/schema-check.ts";
import { listFeatures } from "../project/features.ts";

export async function logEveryoneOut(
  values: Target & { dryRun?: boolean; keys?: boolean },
): Promise<void> {
  chooseEnvironment(values);
  const { freePlan } = await loadConfig();
  const where = `in the ${values.remote ? "deployed" : "local"} database`;
  const keys = listFeatures(".").flatMap((it) => it.keys ?? []);
  const revoked = values.keys ? keys : [];

  await withDatabase(values.remote, async (batch) => {
    // The Free plan caches no sessions, and has few KV deletes to spare.
    const evicts = !freePlan;
    await requireSchema(batch, listNeeds(evicts, revoked));
    if (values.dryRun) {
      for (const { label, table } of [{ label: "Sessions", table: "sessions" }, ...revoked]) {
        const [row] = await batch<{ n: number }>(
          sql`select count(*) as n from ${sql.identifier(table)}`,
        );
        console.log(`${label} that would end ${where}: ${row?.n}`);
      }
      return;
    }
    const question = values.keys ? "Log everyone out, and revoke every key?" : "Log everyone out?";
    if (values.remote && !(await askYesOrNo(question, true)))
      throw new Error("Nobody was logged out.");
    console.log(`Sessions ended ${where}: ${await endAllSessions(batch, evicts)}`);
    console.log("Their JWTs and refresh tokens are revoked too. Emailed links still work.");
    for (const kind of revoked)
      console.log(`${kind.label} ended: ${await endAllKeys(batch, kind)}`);
    if (!values.keys)
      for (const { label } of keys) console.log(`${label} still work. Add --keys to revoke them.`);
  });
}
