import { readFileSync } from "node:fs";
import path from "node:path";
import type { V4WorkerOptions } from "miniflare";
import { type Call, send } from "./http.ts";

interface Counts {
  /** To D1 and KV. A batch is one. */
  calls: number;
  rowsRead: number;
  rowsWritten: number;
  kvReads: number;
  /** With deletes and lists, which cost the same. */
  kvWrites: number;
  queueOperations: number;
}

export interface Sample extends Counts {
  ms: number;
}

/** The same Worker, behind workers/meter.js. */
export function withMeter(worker: V4WorkerOptions): V4WorkerOptions {
  const { modules } = worker as { modules: { path: string }[] };
  const { dir, base } = path.parse(modules[0]!.path);
  const contents = `${readFileSync("bench/workers/meter.js", "utf8")}
    import worker from "./${base}";
    export * from "./${base}";
    export default meter(worker);`;
  const entry = { type: "ESModule", path: path.join(dir, "meter.js"), contents };
  return { ...worker, modules: [entry, ...modules] } as V4WorkerOptions;
}

/** Waits for background work, gives the counts since it was last asked, and sets the delay. */
async function takeCounts(url: URL, delay: number): Promise<Counts> {
  const { body } = await send({ url, headers: { "Meter-Delay": String(delay) }, expect: "calls" });
  return JSON.parse(body) as Counts;
}

/** The time is up to the answer. The counts include the work that follows it. */
export async function sample(call: Call, delay: number): Promise<Sample> {
  await takeCounts(call.url, delay);
  const start = performance.now();
  await send(call);
  const ms = performance.now() - start;
  const counts = await takeCounts(call.url, 0);
  if (counts.calls === 0) throw new Error(`The meter saw no storage call in ${call.url.pathname}.`);
  return { ms, ...counts };
}
