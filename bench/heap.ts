import { once } from "node:events";
import type { Miniflare } from "miniflare";

/**
 * Gives a function that collects a Worker's garbage and says how many MB are left. The process's
 * own size would not do: it holds the simulators of D1, KV and the queue, and their garbage.
 */
export async function watchHeap(
  workerd: Miniflare,
  worker: string,
): Promise<() => Promise<number>> {
  const inspector = new WebSocket(new URL(`/core:user:${worker}`, await workerd.getInspectorURL()));
  await once(inspector, "open");
  const health = new URL("/api/health", await workerd.unsafeGetDirectURL(worker));

  async function ask(method: string): Promise<{ usedSize: number }> {
    inspector.send(JSON.stringify({ id: 1, method }));
    for (;;) {
      const [{ data }] = (await once(inspector, "message")) as [{ data: string }];
      const { result } = JSON.parse(data) as { result?: { usedSize: number } };
      if (result) return result;
    }
  }

  return async () => {
    // workerd runs the collection only when a request comes by.
    const nudging = setInterval(() => void fetch(health).then((it) => it.text()), 50);
    await ask("HeapProfiler.collectGarbage");
    clearInterval(nudging);
    return (await ask("Runtime.getHeapUsage")).usedSize / 1e6;
  };
}
