import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { send } from "./http.ts";
import { bareSession, ourSession, ourWorker, seedOurs } from "./ours.ts";
import { peerSession, peerWorker, seedPeer } from "./peer.ts";
import { makeUsers } from "./users.ts";
import { databaseOf, plainWorker, startWorkerd } from "./workerd.ts";

/** Milliseconds from starting workerd to the first answer about a session, for each round. */
export async function measureColdStart(rounds: number) {
  const shared = { resourcePersistencePath: mkdtempSync(path.join(tmpdir(), "bench-")) };
  const users = makeUsers(1);
  const { kvNamespaces, queueProducers, queueConsumers } = ourWorker("ours");
  const contenders = [
    { worker: plainWorker("bare", "bench/workers/bare.js", "ours"), call: bareSession },
    { worker: ourWorker("ours"), call: ourSession },
    { worker: peerWorker("peer"), call: peerSession },
  ].map((contender) => ({ ...contender, times: [] as number[] }));

  let workerd = startWorkerd(
    contenders.map((it) => it.worker),
    shared,
  );
  try {
    await seedOurs(await databaseOf(workerd, "ours"), users);
    await seedPeer(
      await workerd.unsafeGetDirectURL("peer"),
      await databaseOf(workerd, "peer"),
      users,
    );
    for (let round = 0; round < rounds; round++) {
      for (const { worker, call, times } of contenders) {
        await workerd.dispose();
        const start = performance.now();
        // Each gets our KV and queue, so that starting their simulators counts for all alike.
        workerd = startWorkerd(
          [{ ...worker, kvNamespaces, queueProducers, queueConsumers }],
          shared,
        );
        await send(call(await workerd.unsafeGetDirectURL(worker.name), users[0]!));
        times.push(performance.now() - start);
      }
    }
    return contenders.map(({ worker, times }) => ({ name: worker.name, times }));
  } finally {
    await workerd.dispose();
    rmSync(shared.resourcePersistencePath, { recursive: true });
  }
}
