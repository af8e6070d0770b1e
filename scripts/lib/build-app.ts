import { rmSync } from "node:fs";
import { run } from "./cli.ts";

export function buildApp(): void {
  run("react-router", ["build", "--logLevel", "warn"]);
  // The Cloudflare plugin copies the local secrets beside the Worker. Nothing here needs them.
  rmSync("build/server/.dev.vars", { force: true });
}
