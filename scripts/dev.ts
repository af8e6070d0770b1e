import { parseArgs } from "node:util";
import { createServer } from "vite";
import { readSettings } from "#server/platform/env.ts";
import { main, run } from "./lib/cli.ts";
import { DEFAULT_PORT, loadDevVars } from "./lib/dev-vars.ts";
import { checkMigrationsAreSafe } from "./lib/migration-check.ts";

const SWEEP_INTERVAL_MS = 60_000;

await main(async () => {
  const { values } = parseArgs({
    options: { port: { type: "string", default: String(DEFAULT_PORT) } },
  });
  const port = Number(values.port);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new Error(`--port needs a number from 1 to 65535, not "${values.port}".`);
  }

  checkSettings(loadDevVars());
  process.env.LOCAL_PORT = String(port);

  checkMigrationsAreSafe();
  run("wrangler", ["d1", "migrations", "apply", "DB", "--local"], { stdio: "pipe" });
  const server = await createServer({ server: { port, strictPort: true } });
  await server.listen();

  // Cron does not fire locally, and the local queue forgets its messages on a restart.
  const local = `http://localhost:${port}`;
  const sweep = () =>
    fetch(`${local}/cdn-cgi/local/scheduled`).then((it) => it.text(), console.error);
  await sweep();
  setInterval(() => void sweep(), SWEEP_INTERVAL_MS).unref();
  console.log(`\n  App      ${local}\n  Mailbox  ${local}/dev/emails\n`);
});

function checkSettings(vars: Record<string, string>): void {
  try {
    readSettings(vars);
  } catch (error) {
    throw new Error(`Fix .dev.vars, or delete it to get a new one:\n${(error as Error).message}`, {
      cause: error,
    });
  }
}
