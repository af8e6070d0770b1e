import { existsSync, rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { exportUsers, listLeftOut } from "../import/export-users.ts";
import { withDatabase } from "../lib/database.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";
import { countProgress } from "../lib/progress.ts";

export async function exportToFile(typed: string, values: Target): Promise<void> {
  chooseEnvironment(values);
  const file = path.resolve(process.env.INIT_CWD ?? "", typed);
  if (existsSync(file)) throw new Error(`${file} exists. Name another file.`);

  let count = 0;
  await withDatabase(values.remote, async (batch) => {
    const countUser = countProgress("users exported");
    async function* lines() {
      for await (const user of exportUsers(batch, values.remote)) {
        count += 1;
        countUser();
        yield `${JSON.stringify(user)}\n`;
      }
    }
    await writeFile(file, lines(), { mode: 0o600 });
    for (const line of await listLeftOut(batch)) console.log(`Not exported. ${line}`);
  }).catch((error: unknown) => {
    // Half a file would pass for a whole one.
    rmSync(file, { force: true });
    throw error;
  });
  console.log(
    `${count} users are in ${file}. It contains their password hashes and other secrets: keep it out of git.`,
  );
}
