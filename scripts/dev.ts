import { parseArgs } from "node:util";
import { createServer } from "vite";
import { main } from "./lib/cli.ts";
import { migrateLocally } from "./lib/local.ts";
import { DEFAULT_PORT, loadDevVars } from "./lib/vars-files.ts";

const SWEEP_INTERVAL_MS = 60_000;

await main(async () => {
  const { values } = parseArgs({
    options: { port: { type: "string", default: String(DEFAULT_PORT) } },
  });
  const port = Number(values.port);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new Error(`--port needs a number from 1 to 65535, not "${values.port}".`);
  }

  loadDevVars();
  process.env.LOCAL_PORT = String(port);

  await migrateLocally();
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
