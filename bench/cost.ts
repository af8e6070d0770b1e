import type { CaseName } from "./latency-cases.ts";
import type { Medians } from "./latency.ts";

/** Requests for each user and month. */
export const USAGE: Record<CaseName, number> = {
  session: 100,
  login: 4,
  signUp: 0.1,
  listMembers: 10,
  updateOrg: 1,
};

/** Dollars a million on Workers Paid, beyond the included amounts. */
const PRICES = {
  requests: 0.3,
  rowsRead: 0.001,
  rowsWritten: 1,
  kvReads: 0.5,
  kvWrites: 5,
  queueOperations: 0.4,
};
const PRICE_OF_CPU_MS = 0.02;

/** Dollars a month for a million users. The undelayed time stands for CPU, which workerd does not report. */
export function monthlyCost(undelayed: Medians, side: "ours" | "peer"): Record<string, number> {
  const perUser = (figure: keyof typeof PRICES | "ms"): number =>
    [...undelayed].reduce(
      (sum, [name, sides]) => sum + USAGE[name] * { ...sides[side], requests: 1 }[figure],
      0,
    );
  const items = (Object.keys(PRICES) as (keyof typeof PRICES)[]).map(
    (item) => [item, perUser(item) * PRICES[item]] as const,
  );
  const totalWithoutCpu = items.reduce((sum, [, dollars]) => sum + dollars, 0);
  const estimatedCpu = perUser("ms") * PRICE_OF_CPU_MS;
  return {
    ...Object.fromEntries(items),
    totalWithoutCpu,
    estimatedCpu,
    total: totalWithoutCpu + estimatedCpu,
  };
}
