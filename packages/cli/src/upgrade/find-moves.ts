// As in git, a file has moved if a new one has at least half of its content.
const LEAST_SIMILARITY = 0.5;

const linesOf = ({ bytes }) =>
  new Set(
    bytes
      .toString("latin1")
      .split("\n")
      .map((line) => line.trim()),
  );
const sizeOf = (lines) => [...lines].reduce((size, line) => size + line.length, 0);

function similarity(a, b) {
  return sizeOf([...a].filter((line) => b.has(line))) / Math.max(sizeOf(a), sizeOf(b));
}

/** Pairs files that only `base` has with files that only `next` has, as `[from, to]`. */
export function findMoves(base, next, isSkipped) {
  const onlyIn = (tree, other) =>
    [...tree]
      .filter(([file]) => !other.has(file) && !isSkipped(file))
      .map(([file, entry]) => ({ file, name: file.split("/").at(-1), lines: linesOf(entry) }));
  const added = onlyIn(next, base);
  const pairs = onlyIn(base, next)
    .flatMap((from) => added.map((to) => ({ from, to, score: similarity(from.lines, to.lines) })))
    .filter(({ score }) => score >= LEAST_SIMILARITY);
  const keepsName = ({ from, to }) => Number(from.name === to.name);
  pairs.sort((a, b) => b.score - a.score || keepsName(b) - keepsName(a));

  const paired = new Set();
  return pairs.flatMap(({ from, to }) => {
    if (paired.has(from) || paired.has(to)) return [];
    paired.add(from).add(to);
    return [[from.file, to.file]];
  });
}
