import { installBrowserIfMissing } from "../../packages/cli/src/lib/browser.ts";
import { buildApp } from "../../packages/cli/src/lib/build-app.ts";
import { main, run } from "../../packages/cli/src/lib/cli.ts";

await main(async () => {
  process.env.TEST_OPT_INS = "true";
  installBrowserIfMissing();
  run("tsc", ["--project", "packages/cli"]);
  buildApp();
  // Each project that a test makes then gets this one build of the commands.
  await import("./pack.ts");
  run("vitest", ["run", "--config", "scripts/template/vitest.config.ts", ...process.argv.slice(2)]);
});
