import type { Miniflare, V4WorkerOptions } from "miniflare";
import config from "../cruz.config.ts";
import { type Call, mapInTurns, repeat, send } from "./http.ts";
import {
  bareSession,
  issueTokens,
  ourKeyCheck,
  ourLogin,
  ourPage,
  ourSession,
  ourToolCall,
  ourWorker,
  procedure,
  seedOurs,
} from "./ours.ts";
import {
  peerCachedSession,
  peerKeyCheck,
  peerKeysWorker,
  peerLogin,
  peerSession,
  peerWorker,
  seedPeer,
} from "./peer.ts";
import { activeAmong, makeUsers } from "./users.ts";
import { databaseOf, plainWorker, startWorkerd } from "./workerd.ts";

// A shared machine changes speed from one second to the next, so a round is many short turns.
const READS = { turns: 6, loops: 16, seconds: 0.15 };
// One login keeps the thread busy for a tenth of a second, so each is a turn of its own.
const LOGINS = { turns: 24, loops: 1, seconds: 0.001 };

const KEYS = 200;

export type Case = keyof Awaited<ReturnType<typeof prepare>>;
/** Requests a second, for each turn of each round. */
export type Rates = Record<Case, number[][]>;

function workersFor(size: number): V4WorkerOptions[] {
  return [
    ourWorker(`ours-${size}`),
    plainWorker(`bare-${size}`, "bench/workers/bare.js", `ours-${size}`),
    peerWorker(`peer-${size}`),
    peerWorker(`cached-${size}`, `peer-${size}`, true),
    peerKeysWorker(`keys-${size}`, `peer-${size}`),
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

  const keys = await urlOf("keys");
  await send({ url: keys, method: "PUT", expect: "migrated" });

  const active = activeAmong(users);
  const keyed = "apiKeys" in config ? active.slice(0, KEYS) : [];
  const hasTools = (config as { mcp?: { enabled: boolean } }).mcp?.enabled;
  const connected = hasTools ? active.slice(0, KEYS) : [];
  return {
    toolCall: await mapInTurns(connected, (user) => ourToolCall(ours, user)),
    apiKey: await mapInTurns(keyed, (user) => ourKeyCheck(ours, user)),
    peerApiKey: await mapInTurns(keyed, (user) => peerKeyCheck(keys, user)),
    bare: active.map((user) => bareSession(bare, user)),
    dashboardPage: active.map(({ email, token }) => ourPage(ours, "/dashboard", email, token)),
    loginPage: active.map(() => ourPage(ours, "/auth/login", 'name="password"')),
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

interface Contender {
  pace: typeof READS;
  sendNext: () => Promise<unknown>;
  rates: number[][];
}

async function warmUp(calls: Call[]): Promise<Contender> {
  const isLogin = Boolean(calls[0]?.json) && calls[0]?.url.pathname !== "/mcp";
  await mapInTurns(isLogin ? calls.slice(-32) : [...calls, ...calls], send);
  let next = 0;
  const sendNext = () => send(calls[next++ % calls.length]!);
  return { pace: isLogin ? LOGINS : READS, sendNext, rates: [] };
}

async function playRound(round: number, pace: typeof READS, all: Contender[]): Promise<void> {
  const contenders = all.filter((it) => it.pace === pace);
  for (let turn = 0; turn < pace.turns; turn++) {
    // Back and forth, so that neither side always pays for the other's garbage.
    for (const { sendNext, rates } of contenders.reverse()) {
      (rates[round] ??= []).push(await repeat(pace, sendNext));
    }
  }
}

/** Measures every case at every number of users, in one workerd and in the same rounds. */
export async function measureThroughput(sizes: number[], rounds: number): Promise<Rates[]> {
  const workerd = startWorkerd(sizes.flatMap(workersFor));
  try {
    const results: Rates[] = [];
    const contenders: Contender[] = [];
    for (const size of sizes) {
      console.error(`Seeding ${size} users, and warming up…`);
      const result: Record<string, number[][]> = {};
      for (const [name, calls] of Object.entries(await prepare(workerd, size))) {
        // A feature that has been removed has no calls.
        if (calls.length === 0) continue;
        const contender = await warmUp(calls);
        contenders.push(contender);
        result[name] = contender.rates;
      }
      results.push(result as Rates);
    }
    for (let round = 0; round < rounds; round++) {
      console.error(`Round ${round + 1} of ${rounds}`);
      for (const pace of [READS, LOGINS]) await playRound(round, pace, contenders);
    }
    return results;
  } finally {
    await workerd.dispose();
  }
}
