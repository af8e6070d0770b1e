import { setTimeout as sleep } from "node:timers/promises";
import type { SignedIn } from "../server/auth/login/result.ts";
import type { TokenPair } from "../server/auth/token-service.ts";
import { watchHeap } from "./heap.ts";
import { repeat, send } from "./http.ts";
import { issueTokens, ourLogin, ourWorker, procedure, resultOf, seedOurs } from "./ours.ts";
import { makeUsers, type User } from "./users.ts";
import { databaseOf, startWorkerd } from "./workerd.ts";

const LOAD = { loops: 8, seconds: 10 };
const STAGES = 6;
// An ended session's last job is due a minute later.
const DRAIN_SECONDS = 90;
const MAX_GROWTH = 1.05;

/** Logs in, loads pages, refreshes, revokes the user's other session and logs out. */
async function visit(base: URL, user: User): Promise<void> {
  const { token } = (await resultOf<SignedIn>(ourLogin(base, user))).session;
  const headers = { Cookie: `cruz_session=${token}` };
  let pair = await issueTokens(base, token);
  for (const page of ["/dashboard", "/settings/sessions", "/settings/activity"]) {
    await send({ url: new URL(page, base), headers, expect: user.email });
    const refresh = procedure(base, "auth.refreshToken", token, "accessToken");
    pair = await resultOf<TokenPair>({ ...refresh, json: { refreshToken: pair.refreshToken } });
    await send(procedure(base, "auth.whoAmI", pair.accessToken, user.id));
  }
  await send({
    ...procedure(base, "session.revoke", token, "success"),
    json: { sessionId: user.id },
  });
  await send({ ...procedure(base, "auth.logout", token, "success"), json: {} });
}

/** Throws on any answer but a good one, on a job left over, and on memory that keeps growing. */
export async function runMixedLoad(): Promise<void> {
  const workerd = startWorkerd([ourWorker("ours")], { inspectorPort: 0 });
  try {
    const [base, db] = [
      await workerd.unsafeGetDirectURL("ours"),
      await databaseOf(workerd, "ours"),
    ];
    const users = makeUsers(10_000);
    await seedOurs(db, users);

    const measureHeap = await watchHeap(workerd, "ours");
    const heap: number[] = [];
    let visits = 0;
    while (heap.length < STAGES) {
      await repeat(LOAD, () => visit(base, users[visits++]!));
      heap.push(await measureHeap());
    }
    console.log(`${visits} visits of 13 requests, each answered with a 200.`);
    console.log(
      `MB in the Worker's heap, every ${LOAD.seconds} s: ${heap.map((it) => it.toFixed(1)).join(" ")}`,
    );
    if (heap.at(-1)! > MAX_GROWTH * heap.at(-3)!) throw new Error("Memory is still growing.");

    for (let waited = 0; await db.prepare("select 1 from jobs").first(); waited++) {
      if (waited === DRAIN_SECONDS) throw new Error(`The outbox still has jobs after ${waited} s.`);
      await sleep(1000);
    }
    console.log("The outbox is empty.");
  } finally {
    await workerd.dispose();
  }
}
