import { checkSchema } from "../checks/org-rows.ts";
import { completeReferences } from "../lib/added-references.ts";
import { run } from "../lib/cli.ts";
import { checkMigrations, readMigrations } from "../lib/migration-check.ts";

export async function generate(flags: string[]): Promise<void> {
  await checkSchema();
  const before = readMigrations();
  run("drizzle-kit", ["generate", ...flags]);
  for (const name of Object.keys(readMigrations())) if (!(name in before)) completeReferences(name);
  checkMigrations();
}
