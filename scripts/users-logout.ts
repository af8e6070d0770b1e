import { sql } from "drizzle-orm";
import { askYesOrNo, isDryRun, main, readFlags } from "./lib/cli.ts";
import { withDatabase } from "./lib/database.ts";
import { loadConfig } from "./lib/declarations.ts";
import { endAllSessions } from "./lib/end-sessions.ts";
import { chooseEnvironment, REMOTE_FLAGS } from "./lib/environment.ts";

await main(async () => {
  const { values } = readFlags({ options: { ...REMOTE_FLAGS, "dry-run": { type: "boolean" } } });
  chooseEnvironment(values);
  const { freePlan, session } = await loadConfig();
  const where = `in the ${values.remote ? "deployed" : "local"} database`;

  await withDatabase(values.remote, async (batch) => {
    if (isDryRun(values)) {
      const [row] = await batch<{ n: number }>(sql`select count(*) as n from sessions`);
      return console.log(`Sessions that would end ${where}: ${row?.n}`);
    }
    if (values.remote && !(await askYesOrNo("Log everyone out?", true)))
      throw new Error("Nobody was logged out.");
    // The Free plan caches no sessions, and has few KV deletes to spare.
    console.log(`Sessions ended ${where}: ${await endAllSessions(batch, !freePlan)}`);
    console.log("Their refresh tokens are revoked too. API keys and emailed links still work.");
    console.log("A JWT can still make read-only API calls until it expires, within 15 minutes.");
    if (!freePlan && session.cacheSeconds > 0)
      console.log(
        `So can a cached session, until the app's jobs evict it: ${session.cacheSeconds} seconds at most.`,
      );
  });
});
