import { expect, test } from "vitest";
import { settleNeighbours } from "../../../packages/cli/src/upgrade/merge-lines.ts";

const merge = (...sides) => {
  const [mine, base, theirs] = sides.map((it) => it.replace(/./g, "$&\n"));
  const { text, hasConflict } = settleNeighbours(
    `<<<<<<< yours\n${mine}||||||| base\n${base}=======\n${theirs}>>>>>>> template\n`,
  );
  return hasConflict ? "conflict" : text.replaceAll("\n", "");
};

// Each letter is a line.
test.each([
  ["Ab", "ab", "aB", "AB"],
  ["axb", "ab", "AB", "AxB"],
  ["Xb", "ab", "Yb", "conflict"],
  ["axb", "ab", "ayb", "conflict"],
  ["axb", "ab", "Z", "conflict"],
])("yours %s, from %s, with theirs %s gives %s", (mine, base, theirs, merged) => {
  expect(merge(mine, base, theirs)).toBe(merged);
});
