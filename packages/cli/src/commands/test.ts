import { installBrowserIfMissing } from "../lib/browser.ts";
import { buildApp } from "../lib/build-app.ts";
import { checkSource } from "../lib/check-source.ts";
import { run } from "../lib/cli.ts";
import { checkMigrations } from "../lib/migration-check.ts";

export function test(): void {
  process.env.TEST_OPT_INS = "true";
  installBrowserIfMissing();
  checkSource();
  run("knip");
  checkMigrations();
  buildApp();
  run("vitest", ["run", "--project", "workerd", "--project", "node"]);
  run("playwright", ["test"]);
}
