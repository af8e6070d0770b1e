import { main, run } from "./lib/cli.ts";
import { checkMigrations } from "./lib/migration-check.ts";

await main(() => {
  run("drizzle-kit", ["generate", ...process.argv.slice(2)]);
  checkMigrations();
});
