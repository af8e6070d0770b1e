import { env } from "cloudflare:workers";
import type { TestApp } from "#test/app.ts";

/** Lets all work that waits for no binding run out. */
async function untilQuiet(size: () => number) {
  for (let quiet = 0, before = -1; quiet < 3; before = size(), await scheduler.wait(1))
    quiet = size() === before ? quiet + 1 : 0;
}

/**
 * The round trips to D1 and KV that `act` waits for, each as its calls' text. Calls that are side by
 * side are one trip, and background work is none.
 */
export async function findTrips(app: TestApp, act: () => Promise<unknown>) {
  await app.settle();
  const [held, trips] = [[], []];
  app.intercept = (call) =>
    call.binding === "queue" ? call.run() : new Promise((resolve) => held.push({ call, resolve }));
  const state = { isAnswered: false };
  const answer = act().finally(() => (state.isAnswered = true));
  answer.catch(() => {});
  for (;;) {
    await untilQuiet(() => held.length);
    if (state.isAnswered) break;
    const calls = held.splice(0);
    if (calls.length > 0) trips.push(calls.map((it) => it.call.text));
    const results = calls.map((it) => it.call.run());
    await Promise.allSettled(results);
    calls.forEach((it, at) => it.resolve(results[at]));
  }
  app.takeDown();
  for (const { call, resolve } of held) resolve(call.run());
  await answer;
  return trips;
}

/** D1's own count of the rows that each query or batch writes, for `act` and its jobs. */
export async function findWrites(app: TestApp, act: () => Promise<unknown>) {
  await app.settle();
  const writes = [];
  app.intercept = async (call) => {
    if (call.binding !== "d1" || (call.method && call.text.startsWith("select"))) return call.run();
    // `raw` gives no counts, so the statement goes as a batch of one.
    const results = await env.DB.batch(call.statements);
    writes.push(results.reduce((sum, it) => sum + it.meta.rows_written, 0));
    if (call.method !== "raw") return call.method ? results[0] : results;
    return results[0].results.map(Object.values);
  };
  await act();
  await app.settle();
  app.takeDown();
  return writes;
}
