import { measureColdStart } from "./cold-start.ts";
import { median } from "./median.ts";
import { measureScriptBytes, measureWorkerBytes } from "./page-weight.ts";
import { buildPeer } from "./peer.ts";
import { type Case, measureThroughput, type Rates } from "./throughput.ts";

const ROUNDS = 9;
const RATIOS: [ours: Case, peer: Case][] = [
  ["session", "peerSession"],
  ["cachedGuard", "peerSession"],
  ["jwt", "peerCached"],
  ["login", "peerLogin"],
  ["apiKey", "peerApiKey"],
  ["toolCall", "session"],
  ["dashboardPage", "session"],
  ["loginPage", "session"],
];

function withSpread(values: number[], digits = 0): string {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map(
    (value) => value.toFixed(digits),
  );
  return `${middle} (${least}–${most})`;
}

/** Each round's ratio. Turn by turn, which cancels whatever slows the whole machine for a while. */
function divide(ours: number[][], theirs: number[][]): number[] {
  return ours.map((turns, round) =>
    median(turns.map((rate, turn) => rate / theirs[round]![turn]!)),
  );
}

function printRates(rates: Rates, base: Rates): void {
  const rows = [...RATIOS, ["session", "bare"] as const]
    .filter(([ours]) => ours in rates)
    .map(([ours, theirs]) => ({
      case: `${ours} / ${theirs}`,
      ours: withSpread(rates[ours].map(median), ours === "login" ? 1 : 0),
      theirs: withSpread(rates[theirs].map(median), ours === "login" ? 1 : 0),
      ratio: withSpread(divide(rates[ours], rates[theirs]), 2),
      ...(rates !== base && {
        "of ours above": median(divide(rates[ours], base[ours])).toFixed(2),
      }),
    }));
  console.table(Object.fromEntries(rows.map(({ case: name, ...row }) => [name, row])));
}

/** Prints every figure, and resolves to the ratios at 10,000 users. */
export async function compare(isQuick: boolean): Promise<Record<string, number>> {
  buildPeer("peer", "peer-keys");
  const sizes = isQuick ? [10_000] : [10_000, 100_000];
  const results = await measureThroughput(sizes, ROUNDS);
  const base = results[0]!;
  for (const [index, rates] of results.entries()) {
    console.log(`\nRequests a second with ${sizes[index]} users: median (least–most)`);
    printRates(rates, base);
  }

  if (!isQuick) {
    console.log("\nMilliseconds from starting workerd to the first answer");
    for (const { name, times } of await measureColdStart(ROUNDS)) {
      console.log(`  ${name}: ${withSpread(times)}`);
    }
  }
  const kilobytes = (await measureScriptBytes("/auth/login")) / 1000;
  console.log(`\nJavaScript on /auth/login: ${kilobytes.toFixed(1)} KB gzipped`);
  console.log(`The Worker: ${(measureWorkerBytes() / 1000).toFixed(0)} KB gzipped`);

  return Object.fromEntries(
    RATIOS.filter(([ours]) => ours in base).map(([ours, peer]) => [
      ours,
      Number(median(divide(base[ours], base[peer])).toFixed(3)),
    ]),
  );
}
