import { parseArgs } from "node:util";
import { DEFAULT_PORT } from "./vars-files.ts";

const SWEEP_INTERVAL_MS = 60_000;

export function readPort(): number {
  const { values } = parseArgs({
    options: { port: { type: "string", default: String(DEFAULT_PORT) } },
  });
  const port = Number(values.port);
  if (!Number.isInteger(port) || port < 1 || port > 65_535) {
    throw new Error(`--port needs a number from 1 to 65535, not "${values.port}".`);
  }
  return port;
}

/** Cron does not fire locally, and the local queue forgets its messages on a restart. */
export async function sweepAndAnnounce(port: number): Promise<void> {
  const local = `http://localhost:${port}`;
  const sweep = () =>
    fetch(`${local}/cdn-cgi/local/scheduled`).then((it) => it.text(), console.error);
  await sweep();
  setInterval(() => void sweep(), SWEEP_INTERVAL_MS).unref();
  console.log(`\n  App      ${local}\n  Mailbox  ${local}/dev/emails\n`);
}
