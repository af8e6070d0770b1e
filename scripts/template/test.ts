import { installBrowserIfMissing } from "../lib/browser.ts";
import { buildApp } from "../lib/build-app.ts";
import { main, run } from "../lib/cli.ts";

await main(() => {
  process.env.TEST_OPT_INS = "true";
  installBrowserIfMissing();
  buildApp();
  run("vitest", ["run", "--project", "template", ...process.argv.slice(2)]);
});
