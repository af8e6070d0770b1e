import { isDeepStrictEqual as isSame } from "node:util";

type Choose = (keys: string[], own: unknown, offered: unknown) => unknown;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function merge(
  base: unknown,
  mine: unknown,
  next: unknown,
  choose: Choose,
  keys: string[],
): unknown {
  if (isSame(base, next) || isSame(mine, next)) return mine;
  if (isSame(base, mine)) return next;
  if (!isObject(mine) || !isObject(next)) return choose(keys, mine, next);
  const before = isObject(base) ? base : {};
  const merged = Object.keys({ ...mine, ...next }).map((key) => [
    key,
    merge(before[key], mine[key], next[key], choose, [...keys, key]),
  ]);
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}

/** Merges by key. Where both sides changed one value, `choose` gives the result. */
export function mergeJson<T>(base: T, mine: T, next: T, choose: Choose): T {
  return merge(base, mine, next, choose, []) as T;
}
