import { loadConfig } from "../lib/app.ts";
import { askYesOrNo } from "../lib/prompts.ts";
import { readUsers } from "./read-users.ts";
import type { ImportFlags } from "./settings.ts";

// A user costs about 18 written rows and 3 queue operations. A day allows 100,000 and 10,000.
const USERS = { safe: 2000, stopMail: 3300, stopLogins: 5500 };

/** Warns of an import that would use up the Free plan's day, and in a terminal asks first. */
export async function warnOfDailyLimits(flags: ImportFlags): Promise<void> {
  if (!flags.isRemote || flags.limit <= USERS.safe || !(await loadConfig()).freePlan) return;
  let count = 0;
  for await (const reading of readUsers(flags.files, { ...flags, onFile() {} }))
    if ("user" in reading) count += 1;
  if (count <= USERS.safe) return;
  console.log(
    `Warning: this may import ${Math.min(count, flags.limit)} users on the Free plan. Until 00:00 UTC, about ${USERS.stopMail} in one day stop the app's mail, and ${USERS.stopLogins} stop its logins.\nAdd --limit ${USERS.safe}, and run the command once a day until it imports nobody.`,
  );
  if (!flags.isDryRun && !(await askYesOrNo("Import them all now?", true)))
    throw new Error("Nothing was imported.");
}
