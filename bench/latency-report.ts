import { monthlyCost, USAGE } from "./cost.ts";
import { measureLatency } from "./latency.ts";
import { buildPeer } from "./peer.ts";

function rounded(figures: object, digits: number): Record<string, number> {
  const entries = Object.entries(figures) as [string, number][];
  return Object.fromEntries(entries.map(([key, value]) => [key, Number(value.toFixed(digits))]));
}

/** Prints every figure, and resolves to the same figures. */
export async function compareLatency(delay: number): Promise<object> {
  buildPeer("peer-orgs");
  const { undelayed, delayed } = await measureLatency(delay);
  if (delayed.get("session")?.peer.calls !== 1) throw new Error("The peer's joins are not on.");

  const cases = [...delayed].map(([name, { ours, peer }]) => ({
    name,
    ratio: Number((peer.ms / ours.ms).toFixed(2)),
    ours: rounded(ours, 0),
    peer: rounded(peer, 0),
  }));
  console.log(
    `\nMedians with ${delay} ms added to each D1 and KV call. A ratio above 1 means that ours answers sooner.`,
  );
  console.log("The counts include background work, which the answer does not wait for.");
  console.table(
    Object.fromEntries(
      cases.flatMap(({ name, ratio, ours, peer }) => [
        [`${name}: ours`, { ratio, ...ours }],
        [`${name}: peer`, peer],
      ]),
    ),
  );

  const dollars = {
    ours: rounded(monthlyCost(undelayed, "ours"), 2),
    peer: rounded(monthlyCost(undelayed, "peer"), 2),
  };
  const usage = cases.map(({ name }) => `${USAGE[name]} ${name}`).join(", ");
  console.log(`\nDollars a month for a million users on Workers Paid. Each makes: ${usage}.`);
  console.table(dollars);
  console.log(
    "Every unit is priced: the included amounts are not taken off, and the plan's fee is not added.",
  );
  console.log(
    "CPU is estimated from the undelayed time to answer, which includes the storage simulators.",
  );
  console.log("Stored data, sending email and the later deletion of expired rows are not counted.");
  return { delay, cases, dollars };
}
