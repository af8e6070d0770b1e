import { warnOfDailyLimits } from "../import/free-plan.ts";
import { importUsers } from "../import/import-users.ts";
import { readImportFlags } from "../import/settings.ts";
import { ApiError } from "../lib/cloudflare-api.ts";
import { withDatabase } from "../lib/database.ts";
import { chooseEnvironment } from "../lib/environment.ts";
import { runTask } from "../lib/run-task.ts";

export async function importFiles(
  ...[files, options]: Parameters<typeof readImportFlags>
): Promise<void> {
  chooseEnvironment(options);
  const flags = readImportFlags(files, options);
  const { isRemote, isDryRun } = flags;
  await warnOfDailyLimits(flags);
  const { added, known, rejected, waiting } = await withDatabase(isRemote, (batch) =>
    importUsers(batch, flags).catch((cause: unknown) => {
      if (!(cause instanceof ApiError)) throw cause;
      const advice = "Run the same command again. It skips the users who have been imported.";
      throw new Error(`${cause.message}\n${advice}`, { cause });
    }),
  );
  console.log(
    `${added} ${isDryRun ? "would be imported" : "imported"}, ${known} already had an account, ${rejected} rejected.`,
  );
  if (waiting > 0)
    console.log(`${waiting} wait for a flag that is named above. Run this again with it.`);
  if (rejected + waiting > 0) process.exitCode = 1;

  if (isDryRun || added === 0) return;
  if (!isRemote) await runTask("run-jobs");
  if (isRemote || added > 100)
    console.log("They can log in now. The running app makes their profiles in the background.");
}
