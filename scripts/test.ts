import { installBrowserIfMissing } from "./lib/browser.ts";
import { buildApp } from "./lib/build-app.ts";
import { main, run } from "./lib/cli.ts";
import { checkMigrations } from "./lib/migration-check.ts";

await main(() => {
  installBrowserIfMissing();
  run("oxfmt", ["--check"]);
  run("react-router", ["typegen"]);
  run("oxlint");
  run("tsc");
  run("knip");
  checkMigrations();
  buildApp();
  run("vitest", ["run"]);
  run("playwright", ["test"]);
});
