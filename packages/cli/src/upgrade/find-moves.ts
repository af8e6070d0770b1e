import type { Entry, Tree } from "../project/tree.ts";

// As in git, a file has moved if a new one has at least half of its content.
const LEAST_SIMILARITY = 0.5;
// The owner's licence must never become our notice, and the tools left for the package.
const NEVER_MOVED =
  /^(drizzle|packages|bench)\/|^LICENSE$|(package(-lock)?\.json|\.npmrc|\.gitignore)$/;

const linesOf = ({ bytes }: Entry) =>
  new Set(
    bytes
      .toString("latin1")
      .split("\n")
      .map((line) => line.trim()),
  );
const sizeOf = (lines: Iterable<string>) =>
  [...lines].reduce((size, line) => size + line.length, 0);

function similarity(a: Set<string>, b: Set<string>): number {
  return sizeOf([...a].filter((line) => b.has(line))) / Math.max(sizeOf(a), sizeOf(b));
}

/** Pairs files that only `base` has with files that only `next` has. */
export function findMoves(base: Tree, next: Tree): [from: string, to: string][] {
  const onlyIn = (tree: Tree, other: Tree) =>
    [...tree]
      .filter(([file]) => !other.has(file) && !NEVER_MOVED.test(file))
      .map(([file, entry]) => ({ file, name: file.split("/").at(-1), lines: linesOf(entry) }));
  const added = onlyIn(next, base);
  const pairs = onlyIn(base, next)
    .flatMap((from) =>
      added.map((to) => ({
        from,
        to,
        score: similarity(from.lines, to.lines),
        keepsName: Number(from.name === to.name),
      })),
    )
    .filter(({ score }) => score >= LEAST_SIMILARITY)
    .toSorted((a, b) => b.score - a.score || b.keepsName - a.keepsName);

  const paired = new Set<object>();
  return pairs.flatMap(({ from, to }): [string, string][] => {
    if (paired.has(from) || paired.has(to)) return [];
    paired.add(from).add(to);
    return [[from.file, to.file]];
  });
}
