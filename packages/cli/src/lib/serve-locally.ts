const SWEEP_INTERVAL_MS = 60_000;

/** Cron does not fire locally, and the local queue forgets its messages on a restart. */
export async function sweepAndAnnounce(port: number, proxy?: URL): Promise<void> {
  const local = `http://localhost:${port}`;
  const sweep = () =>
    fetch(`${local}/cdn-cgi/local/scheduled`).then((it) => it.text(), console.error);
  await sweep();
  setInterval(() => void sweep(), SWEEP_INTERVAL_MS).unref();
  const app = proxy ? `${proxy.origin}, which must lead to ${local}` : local;
  console.log(`\n  App      ${app}\n  Mailbox  ${local}/dev/emails\n`);
}
