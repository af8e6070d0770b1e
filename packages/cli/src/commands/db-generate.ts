import { run } from "../lib/cli.ts";
import { checkMigrations } from "../lib/migration-check.ts";

export function generate(flags: string[]): void {
  run("drizzle-kit", ["generate", ...flags]);
  checkMigrations();
}
