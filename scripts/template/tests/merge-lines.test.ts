import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { textOf, toFile } from "../../../packages/cli/src/project/tree.ts";
import { mergeFiles } from "../../../packages/cli/src/upgrade/merge-files.ts";
import { settleNeighbours } from "../../../packages/cli/src/upgrade/merge-lines.ts";
import { read } from "./markdown.ts";
import { createProject } from "./project.ts";
import { FOURTH_RELEASE } from "./template-repository.ts";

const scratch = createProject();
const released = (file) => String(execFileSync("git", ["show", `${FOURTH_RELEASE}:${file}`]));

const merge = (...sides) => {
  const [mine, base, theirs] = sides.map((it) => it.replace(/./g, "$&\n"));
  const { text, hasConflict } = settleNeighbours(
    `<<<<<<< yours\n${mine}||||||| base\n${base}=======\n${theirs}>>>>>>> template\n`,
    mine,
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

function mergeFile(...sides) {
  const [project, base, next] = sides.map((it) => new Map([["a.ts", toFile(it)]]));
  const plan = { project, conflicts: [], notes: [] };
  mergeFiles(plan, base, next, scratch.parent);
  return plan.conflicts.length > 0 ? "conflict" : textOf(project, "a.ts");
}

describe("among lines that the template deleted", () => {
  // Each line starts with its fate: the owner adds (+) or deletes (x) it, or the template adds (>) or deletes (-) it.
  function mergeMarked(lines) {
    const only = (marks) =>
      lines.flatMap((it) => (marks.includes(it[0]) ? `${it.slice(1)}\n` : [])).join("");
    return [mergeFile(only(" +-"), only(" -x"), only(" >")), only(" +>")];
  }
  const from = (name) => `import { ${name} } from "./${name}.ts";`;
  const inList = (...lines) => [" const list = [", ...lines, " ];"];

  test.each([
    ["an import", [`-${from("a")}`, `+${from("mine")}`, `-${from("b")}`, ` ${from("c")}`]],
    [
      "an import of several lines",
      [`-${from("a")}`, "+import {", "+  mine,", '+} from "./mine.ts";', `-${from("b")}`],
    ],
    ["an import where the template adds one", [`>${from("new")}`, `+${from("mine")}`, " run();"]],
    ["an item where the template adds one", inList("   a,", ">  ...all,", "+  mine,", "   b,")],
    ["an item", inList("   a,", "-  b,", "+  mine,", "-  c,", "   d,")],
    ["an item between two that changed", inList("-  a,", ">  A,", "+  mine,", "-  b,", ">  B,")],
    ["two items", inList("-  a,", "+  one,", "-  b,", "+  two, // Why", "-  c,")],
    ["an item, after their replacement", inList(">  ...all,", "-  a,", "+  mine,", "-  b,")],
    ["an item, before their replacement", inList("   a,", "+  mine,", "-  b,", "-  c,", ">  all,")],
    [
      "an item of several lines",
      inList("-  a,", "+  // Why", "+  mine([", "+    1,", "+  ]),", "-  b,", "-  c,"),
    ],
    [
      "an item of an inner list that stays",
      inList("-  a,", "   org([", "-    b,", "+    mine,", "-    c,", "   ]),", "-  d,"),
    ],
  ])("the owner's added line stays: %s", (_what, lines) => {
    const [merged, expected] = mergeMarked(lines);
    expect(merged).toBe(expected);
  });

  test.each([
    ["an item whose list is gone", inList("-  org([", "-    a,", "+    mine,", "-  ]),", "   b,")],
    [
      "an item whose list gave way to another",
      inList("-  org([", "-    a,", "+    mine,", "-    b,", ">  open([", ">    c,", "   ]),"),
    ],
    ["a changed item", inList("x  a: 1,", "+  a: 2,", "-  b,", "-  c,")],
    ["an argument", [" run(", "-  a,", "+  mine,", "-  b,", " );"]],
    ["a statement", [" function f() {", "-  a();", "+  mine();", "-  b();", " }"]],
    ["a comment", ["+// Mine", ">// Theirs", " run();"]],
    ["a key that the template adds too", inList("   a,", "+  b: 1,", ">  b: 2,")],
  ])("it is a conflict: %s", (_what, lines) => {
    expect(mergeMarked(lines)[0]).toBe("conflict");
  });
});

test("a default that an owner of 0.4.0 changed in the config's schema stays, or is a conflict", () => {
  const FILE = "server/platform/config.ts";
  const base = released(FILE);
  const defaults = [...base.matchAll(/(?<=\.default\(|: limit\()/g)];
  const lost = defaults.filter(({ index }) => {
    const mine = `${base.slice(0, index)}MINE ?? ${base.slice(index)}`;
    return !/MINE|^conflict$/.test(mergeFile(mine, base, read(FILE)));
  });
  expect(defaults.length).toBeGreaterThan(50);
  expect(lost.map(({ index }) => base.slice(index - 40, index))).toEqual([]);
});

test.each([
  "app/routes.ts",
  "server/app.ts",
  "server/router.ts",
  "server/env.ts",
  "server/session-data.ts",
])(
  "an item that an owner of 0.4.0 added after any other in %s stays in its list, or is a conflict",
  (file) => {
    const base = released(file);
    const items = [...base.matchAll(/^( +)\S.*,\n/gm)];
    const results = items.map(({ 0: line, 1: indent, index }) => {
      const at = index + line.length;
      const mine = `${base.slice(0, at)}${indent}MINE,\n${base.slice(at)}`;
      const opener = new RegExp(`^ {0,${indent.length - 1}}\\S.*`, "gm");
      const listIn = (text) => text.split("MINE,")[0].match(opener).at(-1);
      const merged = mergeFile(mine, base, read(file));
      if (merged === "conflict") return merged;
      return merged.includes("MINE,") && listIn(merged) === listIn(mine) ? "kept" : line;
    });
    expect(results.filter((it) => !/^(kept|conflict)$/.test(it))).toEqual([]);
    expect(results).toContain("kept");
  },
);
