import { installBrowserIfMissing } from "../lib/browser.ts";
import { buildApp } from "../lib/build-app.ts";
import { main, run } from "../lib/cli.ts";

await main(() => {
  installBrowserIfMissing();
  buildApp();
  run("vitest", ["run", "--project", "template", ...process.argv.slice(2)]);
});
