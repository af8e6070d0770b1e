import type { Miniflare, V4WorkerOptions } from "miniflare";
import { type Call, mapInTurns, repeat, send } from "./http.ts";
import {
  bareSession,
  issueTokens,
  ourLogin,
  ourSession,
  ourWorker,
  procedure,
  seedOurs,
} from "./ours.ts";
import { peerCachedSession, peerLogin, peerSession, peerWorker, seedPeer } from "./peer.ts";
import { activeAmong, makeUsers } from "./users.ts";
import { databaseOf, plainWorker, startWorkerd } from "./workerd.ts";

const READS = { loops: 16, seconds: 0.15 };
const LOGINS = { loops: 2, seconds: 0.3 };
/** A shared machine changes speed from one second to the next, so turns are short and many. */
const TURNS_PER_ROUND = 6;

export type Case = keyof Awaited<ReturnType<typeof prepare>>;
/** Requests a second, for each round. */
export type Rates = Record<Case, number[]>;

function workersFor(size: number): V4WorkerOptions[] {
  return [
    ourWorker(`ours-${size}`),
    plainWorker(`bare-${size}`, "bench/workers/bare.js", `ours-${size}`),
    peerWorker(`peer-${size}`),
    peerWorker(`cached-${size}`, `peer-${size}`, true),
  ];
}

/** Seeds both databases. The order of the cases puts those that are compared side by side. */
async function prepare(workerd: Miniflare, size: number) {
  const urlOf = (worker: string) => workerd.unsafeGetDirectURL(`${worker}-${size}`);
  const [ours, bare, peer, cached] = await Promise.all([
    urlOf("ours"),
    urlOf("bare"),
    urlOf("peer"),
    urlOf("cached"),
  ]);
  const users = makeUsers(size);
  await seedOurs(await databaseOf(workerd, `ours-${size}`), users);
  await seedPeer(peer, await databaseOf(workerd, `peer-${size}`), users);

  const active = activeAmong(users);
  return {
    bare: active.map((user) => bareSession(bare, user)),
    session: active.map((user) => ourSession(ours, user)),
    peerSession: active.map((user) => peerSession(peer, user)),
    cachedGuard: active.map(({ id, token }) => procedure(ours, "auth.whoAmI", token, id)),
    jwt: await mapInTurns(active, async ({ id, token }) =>
      procedure(ours, "auth.whoAmI", (await issueTokens(ours, token)).accessToken, id),
    ),
    peerCached: await mapInTurns(active, (user) => peerCachedSession(cached, user)),
    login: active.map((user) => ourLogin(ours, user)),
    peerLogin: active.map((user) => peerLogin(peer, user)),
  };
}

/** Warms up, and returns a function that times one more turn. */
async function warmUp(calls: Call[]): Promise<() => Promise<number>> {
  const isLogin = Boolean(calls[0]?.json);
  await mapInTurns(isLogin ? calls.slice(-32) : [...calls, ...calls], send);
  let next = 0;
  return () => repeat(isLogin ? LOGINS : READS, () => send(calls[next++ % calls.length]!));
}

/** Measures every case at every number of users, in one workerd and in the same rounds. */
export async function measureThroughput(sizes: number[], rounds: number): Promise<Rates[]> {
  const workerd = startWorkerd(sizes.flatMap(workersFor));
  try {
    const results: Rates[] = [];
    const cases: { timeTurn: () => Promise<number>; rates: number[] }[] = [];
    for (const size of sizes) {
      console.error(`Seeding ${size} users, and warming up…`);
      const result: Record<string, number[]> = {};
      for (const [name, calls] of Object.entries(await prepare(workerd, size))) {
        cases.push({ timeTurn: await warmUp(calls), rates: (result[name] = []) });
      }
      results.push(result as Rates);
    }
    for (let round = 0; round < rounds; round++) {
      console.error(`Round ${round + 1} of ${rounds}`);
      for (let turn = 0; turn < TURNS_PER_ROUND; turn++) {
        // Back and forth, so that neither side always pays for the other's garbage.
        for (const { timeTurn, rates } of cases.reverse()) {
          rates[round] = (rates[round] ?? 0) + (await timeTurn()) / TURNS_PER_ROUND;
        }
      }
    }
    return results;
  } finally {
    await workerd.dispose();
  }
}
