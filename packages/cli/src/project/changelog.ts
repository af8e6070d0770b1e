// The template's changelog. A project keeps it under docs/, so that CHANGELOG.md is free for its owner's.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

const TITLE = /^# Cruz Starter changelog\r?\n/;
const COPY = "template-changelog.md";

/** The template's changelog among some files. `read` gives a file's content, if there is one. */
export function findChangelog(read) {
  return [`docs/${COPY}`, "CHANGELOG.md"].find((file) => TITLE.test(String(read(file))));
}

export const findChangelogIn = (root) =>
  findChangelog((file) => existsSync(path.join(root, file)) && readFileSync(path.join(root, file)));

/** Moves it to docs/, and mends its links and those that `pages` have to it. */
export function moveChangelog(root, pages) {
  if (findChangelogIn(root) !== "CHANGELOG.md" || !existsSync(path.join(root, "docs"))) return;
  const read = (file) => readFileSync(path.join(root, file), "utf8");
  const rebase = (_, target) => `](${path.posix.relative("docs", target)}`;
  const moved = read("CHANGELOG.md").replace(/\]\((?![a-z]+:)([^)#]+)/g, rebase);
  writeFileSync(path.join(root, "docs", COPY), moved);
  rmSync(path.join(root, "CHANGELOG.md"));
  for (const file of pages.filter((it) => existsSync(path.join(root, it)))) {
    const link = path.posix.relative(path.posix.dirname(file), `docs/${COPY}`);
    const text = read(file).replace(
      /\[([^\]]+)\]\((?:\.\.\/)*CHANGELOG\.md/g,
      (_, words) => `[${words.replace("CHANGELOG.md", `docs/${COPY}`)}](${link}`,
    );
    writeFileSync(path.join(root, file), text);
  }
}
