import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import type { SignedIn } from "../server/auth/cookies.ts";
import type { TokenPair } from "../server/auth/token-service.ts";
import { repeat, send } from "./http.ts";
import { issueTokens, ourLogin, ourWorker, procedure, resultOf, seedOurs } from "./ours.ts";
import { makeUsers, type User } from "./users.ts";
import { databaseOf, startWorkerd } from "./workerd.ts";

const LOAD = { loops: 8, seconds: 60 };
// An ended session's last job is due a minute later.
const DRAIN_SECONDS = 90;
const MAX_GROWTH = 1.1;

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

/** The resident memory of our workerd, which holds D1, KV and the queue too. */
function residentMegabytes(): number {
  const table = execFileSync("ps", ["-A", "-o", "ppid=,rss=,comm="], { encoding: "utf8" });
  const row = new RegExp(`^ *${process.pid} +(\\d+) .*workerd`, "m").exec(table);
  return Math.round(Number(row?.[1]) / 1024);
}

/** Throws on any answer but a good one, on a job left over, and on memory that keeps growing. */
export async function runMixedLoad(): Promise<void> {
  const workerd = startWorkerd([ourWorker("ours")]);
  const samples: number[] = [];
  let sampler: NodeJS.Timeout | undefined;
  try {
    const [base, db] = [
      await workerd.unsafeGetDirectURL("ours"),
      await databaseOf(workerd, "ours"),
    ];
    const users = makeUsers(10_000);
    await seedOurs(db, users);

    let visits = 0;
    sampler = setInterval(() => samples.push(residentMegabytes()), 5000);
    await repeat(LOAD, () => visit(base, users[visits++]!));
    clearInterval(sampler);
    console.log(`${visits} visits of 13 requests in ${LOAD.seconds} s, each answered with a 200.`);
    console.log(`Resident MB, every 5 s: ${samples.join(" ")}`);
    if (!(Math.max(...samples.slice(-4)) <= MAX_GROWTH * Math.max(...samples.slice(0, -4)))) {
      throw new Error("Memory was still growing in the last 20 s.");
    }

    for (let waited = 0; await db.prepare("select 1 from jobs").first(); waited++) {
      if (waited === DRAIN_SECONDS) throw new Error(`The outbox still has jobs after ${waited} s.`);
      await sleep(1000);
    }
    console.log("The outbox is empty.");
  } finally {
    clearInterval(sampler);
    await workerd.dispose();
  }
}
