import { rmSync } from "node:fs";
import { main, run } from "./lib/cli.ts";

await main(() => {
  run("react-router", ["build", "--logLevel", "warn"]);
  // The Cloudflare plugin copies the local secrets beside the Worker. Nothing here needs them.
  rmSync("build/server/.dev.vars", { force: true });
});
