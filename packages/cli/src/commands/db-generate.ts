import { completeReferences } from "../lib/added-references.ts";
import { run } from "../lib/cli.ts";
import { checkMigrations, readMigrations } from "../lib/migration-check.ts";

export function generate(flags: string[]): void {
  const before = readMigrations();
  run("drizzle-kit", ["generate", ...flags]);
  for (const name of Object.keys(readMigrations())) if (!(name in before)) completeReferences(name);
  checkMigrations();
}
