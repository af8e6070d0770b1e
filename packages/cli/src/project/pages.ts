// Edits to a project's Markdown.
import path from "node:path";
import { edit, textOf, toFile, type Tree } from "./tree.ts";

const CHANGELOG_TITLE = /^# Cruz Starter changelog\r?\n/;
const CHANGELOG_COPY = "docs/template-changelog.md";

/** The template's changelog. A project keeps it under docs/, so that CHANGELOG.md is free for its owner's. */
export function findChangelog(tree: Tree): string | undefined {
  return [CHANGELOG_COPY, "CHANGELOG.md"].find((it) => CHANGELOG_TITLE.test(textOf(tree, it)));
}

function listPages(tree: Tree): string[] {
  const isPage = (file: string) => /^(docs\/.+|README|AGENTS|SECURITY)\.md$/.test(file);
  return [...tree.keys()].filter((file) => isPage(file) || file === findChangelog(tree));
}

/** Cuts each line that ends in `<!-- mark -->`, and each block from there to `<!-- /mark -->`. */
export function cutMarked(tree: Tree, mark: string): void {
  const block = new RegExp(`^<!-- ${mark} -->\\r?\\n[^]*?<!-- /${mark} -->\\s*`, "gm");
  const line = new RegExp(`^.+<!-- ${mark} -->.*\\r?\\n`, "gm");
  for (const file of listPages(tree))
    edit(tree, file, (text) => text.replace(block, "").replace(line, ""));
}

/** Turns the links to these pages into plain words, and cuts their rows from the README's tables. */
export function unlink(tree: Tree, pages: string[]): void {
  const names = pages.flatMap(
    (it) => /^docs\/(.+\.md)$/.exec(it)?.[1]?.replace(/\W/g, "\\$&") ?? [],
  );
  if (names.length === 0) return;
  const row = new RegExp(`^\\| \\[[^\\]]+\\]\\(docs/(?:${names.join("|")})\\) \\|.*\\r?\\n`, "gm");
  const link = new RegExp(
    `\\[([^\\]]+)\\]\\((?:docs/|\\.\\./)?(?:${names.join("|")})(?:#[\\w-]+)?\\)`,
    "g",
  );
  edit(tree, "README.md", (text) => text.replace(row, ""));
  for (const file of listPages(tree)) edit(tree, file, (text) => text.replace(link, "$1"));
}

/** Moves it to docs/, and mends its links and those to it. */
export function moveChangelog(tree: Tree): void {
  if (
    findChangelog(tree) !== "CHANGELOG.md" ||
    !listPages(tree).some((it) => it.startsWith("docs/"))
  )
    return;
  const rebase = (_all: string, target: string) => `](${path.posix.relative("docs", target)}`;
  tree.set(
    CHANGELOG_COPY,
    toFile(textOf(tree, "CHANGELOG.md").replace(/\]\((?![a-z]+:)([^)#]+)/g, rebase)),
  );
  tree.delete("CHANGELOG.md");
  for (const file of listPages(tree)) {
    const target = path.posix.relative(path.posix.dirname(file), CHANGELOG_COPY);
    const relink = (_all: string, words: string) =>
      `[${words.replace("CHANGELOG.md", CHANGELOG_COPY)}](${target}`;
    edit(tree, file, (text) => text.replace(/\[([^\]]+)\]\((?:\.\.\/)*CHANGELOG\.md/g, relink));
  }
}
