import config from "../cruz.config.ts";
import {
  type CaseName,
  casesFor,
  NEW_NAME,
  seedTeams,
  type Sides,
  TEAM_SIZE,
} from "./latency-cases.ts";
import { median } from "./median.ts";
import { type Sample, sample, withMeter } from "./meter.ts";
import { ourWorker } from "./ours.ts";
import { peerOrgsWorker } from "./peer.ts";
import { makeUsers } from "./users.ts";
import { databaseOf, startWorkerd } from "./workerd.ts";

const USERS = 10_000;
const ROUNDS = { warmUp: 10, undelayed: 9, delayed: 7 };

/** The median of each figure, for each case and side. */
export type Medians = Map<CaseName, Sides<Sample>>;

function medianOf(samples: Sample[]): Sample {
  const keys = Object.keys(samples[0]!) as (keyof Sample)[];
  const entries = keys.map((key) => [key, median(samples.map((it) => it[key]))]);
  return Object.fromEntries(entries) as Sample;
}

/** Each round takes a new team, so no cache is warm, no limit is reached and each name changes. */
export async function measureLatency(
  delay: number,
): Promise<Record<"undelayed" | "delayed", Medians>> {
  const workerd = startWorkerd([ourWorker("ours"), peerOrgsWorker("peer")].map(withMeter));
  try {
    const urls = {
      ours: await workerd.unsafeGetDirectURL("ours"),
      peer: await workerd.unsafeGetDirectURL("peer"),
    };
    const dbs = {
      ours: await databaseOf(workerd, "ours"),
      peer: await databaseOf(workerd, "peer"),
    };
    const users = makeUsers(USERS);
    console.error(`Seeding ${USERS} users, and measuring…`);
    await seedTeams(urls.peer, dbs, users);

    async function play(rounds: number, delay: number): Promise<Medians> {
      const samples = new Map<CaseName, Sides<Sample[]>>();
      for (let round = 0; round < rounds; round++) {
        for (const [name, calls] of casesFor(urls, users.splice(0, TEAM_SIZE))) {
          const { ours, peer } = samples.get(name) ?? { ours: [], peer: [] };
          ours.push(await sample(calls.ours, delay));
          peer.push(await sample(calls.peer, delay));
          samples.set(name, { ours, peer });
        }
      }
      return new Map(
        [...samples].map(([name, { ours, peer }]) => [
          name,
          { ours: medianOf(ours), peer: medianOf(peer) },
        ]),
      );
    }

    await play(ROUNDS.warmUp, 0);
    const undelayed = await play(ROUNDS.undelayed, 0);
    const delayed = await play(ROUNDS.delayed, delay);

    // Our answer to an update does not hold the name.
    if ("organizations" in config) {
      const renamed = await dbs.ours
        .prepare("select 1 from organizations where name = ?")
        .bind(NEW_NAME)
        .all();
      if (renamed.results.length !== (USERS - users.length) / TEAM_SIZE)
        throw new Error("An update changed no name.");
    }
    return { undelayed, delayed };
  } finally {
    await workerd.dispose();
  }
}
