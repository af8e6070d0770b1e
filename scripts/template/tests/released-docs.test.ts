// The promise: a program that follows a release's docs keeps working, or the changelog says what to do.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { readTree } from "../../../packages/cli/src/project/tree.ts";
import { trace } from "../../../packages/cli/src/upgrade/follow-moves.ts";
import { isPackage, resolve } from "../../../packages/cli/src/upgrade/imports.ts";
import { MOVES } from "../../../packages/cli/src/upgrade/moves.ts";
import { isExported } from "./exported.ts";
import { namesIn, read, rowsOf } from "./markdown.ts";
import { RELEASES } from "./template-repository.ts";

const today = readTree(".");
const git = (...args) => execFileSync("git", args, { encoding: "utf8" });
const exists = (file) => today.has(file) || isPackage(file);

/** What a sample imports, as [file, name], and the file that it edits, as [file]. */
function findInSample([, language, title, code], files) {
  // The other lines of a diff are the template's own.
  const written = language === "diff" ? code.replace(/^[^+].*\n|^\+/gm, "") : code;
  const imports = [...written.matchAll(/^ *import (?:type )?([^;"]*) from "(.*)"/gm)];
  const names = imports.flatMap(([, clause, source]) => {
    // A sample with no title does not say where it is.
    const ending = `/${source.replace(/^[./]+/, "")}`;
    const isGuess = !title && source.startsWith(".");
    const paths = isGuess
      ? files.filter((it) => it.endsWith(ending))
      : resolve(title ?? "", source);
    const file = isPackage(source) ? source : paths.find((it) => files.includes(it));
    const listed = clause.replace(/^\w+/, "default").replace(/\btype |(\* )?\bas \w+/g, "");
    return file ? (listed.match(/\w+/g) ?? [""]).map((name) => [file, name]) : [];
  });
  return files.includes(title) ? [[title, ""], ...names] : names;
}

/** Each [file, name] that the release's docs show. The name is empty where they show only a path. */
function findShown(commit) {
  const files = git("ls-tree", "-r", "--name-only", commit).trim().split("\n");
  const pages = files.filter((it) => /^(README|docs\/.*)\.md$/.test(it));
  const texts = new Map(pages.map((it) => [it, git("show", `${commit}:${it}`)]));
  const inTables = rowsOf(pages, /^\w+\|From\|/, (it) => texts.get(it)).flatMap(([first, from]) =>
    namesIn(first).map((name) => [namesIn(from)[0], name]),
  );
  const samples = [...texts.values()].flatMap((it) => [
    ...it.matchAll(/```(\w+)(?: title=(\S+))?\n([^]*?)```/g),
  ]);
  return [...inTables, ...samples.flatMap((it) => findInSample(it, files))];
}

test.each(Object.entries(RELEASES))(
  "what the docs of %s show is still there, is moved by the upgrade, or has a step in the changelog",
  (version, commit) => {
    const [later] = read("CHANGELOG.md").split(`\n## ${version}\n`);
    const hasStep = (name) => new RegExp(`\`${name}(\`|[.(])`).test(later);
    const shown = findShown(commit);
    const lost = shown.filter(([file, whole]) => {
      const [owner, ...member] = whole.split(".");
      const { to, name } = trace(MOVES, today, { to: file, name: owner });
      const isThere = whole ? isExported(to, [name, ...member].join(".")) : exists(to);
      return !isThere && !hasStep(whole || file);
    });
    expect(shown.length).toBeGreaterThan(20);
    expect([...new Set(lost.map((it) => it.join(" ")))]).toEqual([]);
  },
);

test("each entry of the table of moves leads to a file or an export that exists", () => {
  const lost = MOVES.filter(({ from, names }, at) =>
    Object.keys(names ?? { "": "" }).some((old) => {
      const { to, name } = trace(MOVES.slice(at), today, { to: from, name: old });
      const hasMoved = to !== from || name !== old;
      return !hasMoved || !(old ? isExported(to, name) : exists(to));
    }),
  );
  expect(lost).toEqual([]);
});
