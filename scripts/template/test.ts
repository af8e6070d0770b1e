import { installBrowserIfMissing } from "../../packages/cli/src/lib/browser.ts";
import { buildApp } from "../../packages/cli/src/lib/build-app.ts";
import { main, run } from "../../packages/cli/src/lib/cli.ts";

await main(() => {
  process.env.TEST_OPT_INS = "true";
  installBrowserIfMissing();
  buildApp();
  run("vitest", ["run", "--project", "template", ...process.argv.slice(2)]);
});
