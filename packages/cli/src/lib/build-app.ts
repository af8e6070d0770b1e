import { rmSync } from "node:fs";
import { run } from "./cli.ts";

export function buildApp(): void {
  // Vite sets NODE_ENV to "development" in a script that has loaded a file through it.
  const env = { ...process.env, NODE_ENV: "production" };
  run("react-router", ["build", "--logLevel", "warn"], { env });
  // The Cloudflare plugin copies the local secrets beside the Worker. Nothing here needs them.
  rmSync("build/server/.dev.vars", { force: true });
}
