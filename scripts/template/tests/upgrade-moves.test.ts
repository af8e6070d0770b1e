// The fine points of following a move, on trees of a few files.
import { describe, expect, test } from "vitest";
import { textOf, toFile } from "../../../packages/cli/src/project/tree.ts";
import { followMoves, removeSettings } from "../../../packages/cli/src/upgrade/follow-moves.ts";

const treeOf = (files) =>
  new Map(Object.entries(files).map(([file, text]) => [file, toFile(text)]));
const [A, B, OWN] = ["server/a/old.ts", "server/b/c/new.ts", "server/own/x.tsx"];
const SOURCE = "export const old = 1;\nexport const other = 2;\n";

/** The project is `base` with the files in `own`. */
function follow(table, own, base = { [A]: SOURCE }, next = {}) {
  const plan = { project: treeOf({ ...base, ...own }), notes: [], conflicts: [] };
  followMoves(plan, treeOf(base), treeOf(next), table);
  const files = Object.fromEntries(
    [...plan.project.keys()].map((it) => [it, textOf(plan.project, it)]),
  );
  return { files, notes: plan.notes };
}

describe("a file that moves", () => {
  const table = [{ from: A, to: B }];

  test.each([
    ['import { a } from "#server/a/old.ts";', "#server/b/c/new.ts"],
    ["import type { A } from '../a/old.ts';", "../b/c/new.ts"],
    ['import "../a/old";', "../b/c/new"],
    ['import * as a from "../a/old.js";', "../b/c/new.js"],
    ['import text from "../a/old.ts?raw";', "../b/c/new.ts?raw"],
    ['export * from "../a/old.ts";', "../b/c/new.ts"],
    ['export { a } from "../a/old.ts";', "../b/c/new.ts"],
    ['await import("#server/a/old.ts");', "#server/b/c/new.ts"],
    ['type A = import("../a/old.ts").A;', "../b/c/new.ts"],
    ['vi.mock("../a/old.ts");', "../b/c/new.ts"],
    ['import "./old.ts";', "./old.ts"],
    ['import "server/a/old.ts";', "server/a/old.ts"],
    ['log("../a/old.ts");', "../a/old.ts"],
  ])("%s names %s", (code, specifier) => {
    const expected = code.replace(/(?<=["']).+(?=["'])/, specifier);
    expect(follow(table, { [OWN]: code }).files[OWN]).toBe(expected);
  });

  test("takes the owner's edits along, and its own imports still lead where they did", () => {
    const lines = (...all) => all.map((it) => `import "${it}";\n`).join("");
    const { files, notes } = follow(table, { [A]: lines("./x.ts", "../y", "#lib/z.ts", "zod") });
    expect(files).toEqual({ [B]: lines("../../a/x.ts", "../../y", "#lib/z.ts", "zod") });
    expect(notes).toEqual([expect.stringContaining("your edits moved with it")]);
  });

  test("a page takes its route and its generated types along, and no other page's", () => {
    const [from, to] = ["app/routes/a.tsx", "app/routes/b/c.tsx"];
    const own = {
      "app/routes.ts": 'route("a", "./routes/a.tsx");',
      "app/routes/own/routes.ts": 'route("own", "routes/a.tsx");',
      "app/routes/own.tsx": 'import "./+types/a.ts"; import "../+types/root.ts";',
    };
    const base = { [from]: 'import "./+types/a"; import "../+types/root.ts";' };
    expect(follow([{ from, to }], own, base).files).toEqual({
      "app/routes.ts": 'route("a", "routes/b/c.tsx");',
      "app/routes/own/routes.ts": 'route("own", "routes/b/c.tsx");',
      "app/routes/own.tsx": 'import "./b/+types/c.ts"; import "../+types/root.ts";',
      [to]: 'import "./+types/c"; import "../../+types/root.ts";',
    });
  });

  test("one with no extension moves too", () => {
    const { files } = follow([{ from: ".ci/run", to: ".ci/all" }], {}, { ".ci/run": "x" });
    expect(files).toEqual({ ".ci/all": "x" });
  });

  test.each([
    ["the package", "cruz/testing", "cruz/testing"],
    ["another file", B, "../b/c/new.ts"],
  ])("into %s, it is left for the merge, and overwrites nothing", (_what, to, specifier) => {
    const own = { [OWN]: 'import "../a/old.ts";', [B]: "// Mine" };
    expect(follow([{ from: A, to }], own, { [A]: SOURCE, [B]: "" }).files).toEqual({
      [A]: SOURCE,
      [B]: "// Mine",
      [OWN]: `import "${specifier}";`,
    });
  });

  test("never replaces a file of the owner's", () => {
    expect(follow(table, { [B]: "// Mine" }).files).toEqual({ [A]: SOURCE, [B]: "// Mine" });
  });
});

describe("an export", () => {
  const rename = [{ from: A, names: { old: "fresh" } }];
  const move = [{ from: A, to: B, names: { old: "fresh" } }];
  // A stands for the old file's path, and B for the new one's.
  const expand = (code) =>
    code.replace(/\bA\b/g, '"../a/old.ts"').replace(/\bB\b/g, '"../b/c/new.ts"');
  const rewrite = (table, code) => follow(table, { [OWN]: expand(code) });

  test.each([
    [
      "import { old } from A; f(old, { old }, x.old);",
      "import { fresh } from A; f(fresh, { old: fresh }, x.old);",
    ],
    ["import { old as mine } from A; mine;", "import { fresh as mine } from A; mine;"],
    ["import { type old } from A; let x: old;", "import { type fresh } from A; let x: fresh;"],
    ["import { old } from A; let fresh = old;", "import { fresh as old } from A; let fresh = old;"],
    ["import { old } from A; (old: X) => old;", "import { fresh } from A; (fresh: X) => fresh;"],
    [
      "import { old } from A; ({ old = 1 }) => old;",
      "import { fresh as old } from A; ({ old = 1 }) => old;",
    ],
    ["import { old } from A; <old old={old} />;", "import { fresh } from A; <old old={fresh} />;"],
    ["import { old } from A; export { old };", "import { fresh } from A; export { fresh as old };"],
    [
      "import { old } from A; export { old } from 'z';",
      "import { fresh } from A; export { old } from 'z';",
    ],
    ["export { old } from A;", "export { fresh as old } from A;"],
    ["import old from A;", "import old from A;"],
    [
      "import * as a from A; a.old; let x: a.old;",
      "import * as a from A; a.fresh; let x: a.fresh;",
    ],
    ["const { old } = await import(A);", "const { fresh: old } = await import(A);"],
    ["(await import(A)).old;", "(await import(A)).fresh;"],
    ["let x: import(A).old;", "let x: import(A).fresh;"],
  ])("renamed: %s", (code, expected) => {
    const { files, notes } = rewrite(rename, code);
    expect([files[OWN], notes]).toEqual([expand(expected), []]);
  });

  test.each([
    ["import { old } from A;", "import { fresh } from B;"],
    ["import { old, other } from A;", "import { other } from A;\nimport { fresh } from B;"],
    [
      "import type { other, old } from A;",
      "import type { other } from A;\nimport type { fresh } from B;",
    ],
    ["import all, { old, } from A;", "import all, { } from A;\nimport { fresh } from B;"],
    [
      "export { old, other } from A;\r\n",
      "export { other } from A;\r\nexport { fresh as old } from B;\r\n",
    ],
  ])("moved: %s", (code, expected) => {
    expect(rewrite(move, code).files[OWN]).toBe(expand(expected));
  });

  test.each([
    [rename, "export * from A;"],
    [rename, "import(A).then((it) => it.old);"],
    [move, "import * as a from A; a.old;"],
    [move, "const { old } = await import(A);"],
  ])("what cannot be rewritten is reported (%#)", (table, code) => {
    const { files, notes } = rewrite(table, code);
    expect([files[OWN], notes]).toEqual([
      expand(code),
      [expect.stringContaining(`${OWN} takes all of ${A}`)],
    ]);
  });

  test("follows the entries of several versions in turn, and none that the project is past", () => {
    const table = [...rename, { from: A, to: B }, { from: B, names: { fresh: "newest" } }];
    expect(rewrite(table, "import { old } from A;").files).toEqual({
      [OWN]: expand("import { newest } from B;"),
      [B]: SOURCE.replace("old", "newest"),
    });
    const past = { [A]: SOURCE };
    expect(follow(table, {}, past, past).files).toEqual(past);
  });

  test("is followed through a file that only a skipped version had", () => {
    const BETWEEN = "server/between.ts";
    const table = [
      { from: A, to: BETWEEN, names: { old: "old" } },
      { from: BETWEEN, to: B },
      { from: B, names: { old: "fresh" } },
    ];
    expect(rewrite(table, "import { old } from A;").files[OWN]).toBe(
      expand("import { fresh } from B;"),
    );
  });
});

test.each([
  [
    "defineConfig({ throttle: { gone: { max: 1 }, kept: 2 } });",
    "defineConfig({ throttle: { kept: 2 } });",
    "was taken out",
  ],
  ["const throttle = { gone: 1 };\ndefineConfig({ throttle });", undefined, "take it out"],
])("a removed setting: %s", (config, expected, note) => {
  const plan = { project: treeOf({ "cruz.config.ts": config }), notes: [] };
  removeSettings(plan, { "throttle.gone": "Why.", "throttle.unset": "Why." });
  expect([textOf(plan.project, "cruz.config.ts"), plan.notes]).toEqual([
    expected ?? config,
    [expect.stringContaining(note)],
  ]);
});
