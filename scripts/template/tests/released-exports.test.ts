import { existsSync, globSync, readFileSync } from "node:fs";
import { parseSync } from "vite";
import { expect, test } from "vitest";

// On each line, a file and the names that it first exported in that release. Only the names in that
// release's docs are promised: never take one of those off.
const released = globSync("scripts/template/released/*-exports.txt")
  .flatMap((file) => readFileSync(file, "utf8").trim().split("\n"))
  .map((line) => line.trim().split(" "));

function exportsOf(file) {
  if (!existsSync(file)) return [];
  const { staticExports } = parseSync(file, readFileSync(file, "utf8")).module;
  return staticExports.flatMap((it) => it.entries).map((it) => it.exportName.name ?? "default");
}

test("what a project's own code may import is still exported from the same file", () => {
  const lost = released.flatMap(([file, ...names]) => {
    const exported = exportsOf(file);
    return names.filter((name) => !exported.includes(name)).map((name) => `${file}: ${name}`);
  });
  expect(lost).toEqual([]);
});

test("the package exports what scripts/lib was documented to", () => {
  expect(exportsOf("packages/cli/src/index.ts")).toContain("runTask");
});
