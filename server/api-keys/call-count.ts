import { and, eq, gt, lt, lte, sql } from "drizzle-orm";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { throttles } from "../platform/schema.ts";
import type { Limit } from "../platform/throttle.ts";

/** A limit is measured by at least this many samples. More would be closer, and write more. */
const SAMPLES = 60;
const MAX_WEIGHT = 10;
/** Starting a window writes more rows than adding to one, so that sample is rarer. */
const FIRST_WEIGHT = 3;

/** How many reads one sample stands for. At 1, each read is counted. */
export function weightFor({ max }: Limit): number {
  return Math.max(1, Math.min(MAX_WEIGHT, Math.floor(max / SAMPLES)));
}

/** Counts a read that was sampled as `weight` reads. */
export function countSample(change: Change, limit: Limit, container: Container): void {
  const { db } = container;
  const { key, count, resetsAt } = throttles;
  const weight = weightFor(limit);
  const now = container.now();
  change.add(
    db
      .update(throttles)
      .set({ count: sql`${count} + ${weight}` })
      .where(and(eq(key, limit.key), gt(sql`+${resetsAt}`, now.getTime()), lt(count, limit.max))),
  );
  if (Math.random() * FIRST_WEIGHT >= 1) return;
  const first = {
    count: weight * FIRST_WEIGHT,
    resetsAt: container.inSeconds(limit.windowSeconds),
  };
  change.add(
    db
      .insert(throttles)
      .values({ key: limit.key, ...first })
      .onConflictDoUpdate({ target: key, set: first, setWhere: lte(resetsAt, now) }),
  );
}
