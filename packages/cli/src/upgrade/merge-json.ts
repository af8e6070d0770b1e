import { isDeepStrictEqual as isSame } from "node:util";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Merges by key, down to `depth`. Where both sides changed one value, `choose` gives the result. */
export function mergeJson(base, mine, next, choose, depth = Infinity, keys = []) {
  if (isSame(base, next) || isSame(mine, next)) return mine;
  if (isSame(base, mine)) return next;
  if (!isObject(mine) || !isObject(next) || depth === 0) return choose(keys, mine, next);
  const merged = Object.keys({ ...mine, ...next }).map((key) => [
    key,
    mergeJson(base?.[key], mine[key], next[key], choose, depth - 1, [...keys, key]),
  ]);
  return Object.fromEntries(merged.filter(([, value]) => value !== undefined));
}
