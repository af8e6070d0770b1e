import { installBrowserIfMissing } from "./lib/browser.ts";
import { main, run } from "./lib/cli.ts";
import { checkMigrations } from "./lib/migration-check.ts";

await main(async () => {
  installBrowserIfMissing();
  run("oxfmt", ["--check"]);
  run("react-router", ["typegen"]);
  run("oxlint");
  run("tsc");
  checkMigrations();
  await import("./build.ts");
  if (process.exitCode) return;
  run("vitest", ["run"]);
  run("playwright", ["test"]);
});
