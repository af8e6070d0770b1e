import { existsSync, globSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { anchorsOf, lineAt, LINK, PAGES, read, withoutCode } from "./markdown.ts";

function exists(file, anchor) {
  if (!existsSync(file)) return false;
  return !anchor || !file.endsWith(".md") || anchorsOf(read(file)).includes(anchor);
}

function findAll(file, text, pattern) {
  return [...text.matchAll(pattern)].map((match) => {
    const [target, anchor] = decodeURI(match[1]).split("#");
    return { file, target, anchor, place: `${file}:${lineAt(text, match.index)} ${match[1]}` };
  });
}

test("anchors follow GitHub's rules", () => {
  const page = '# `a.b_c`, and "D"?\n## 1. [É](x.md) & f\n```sh\n# no\n```\n## Use\n### Use\n';
  expect(anchorsOf(page)).toEqual(["ab_c-and-d", "1-é--f", "use", "use-1"]);
});

test("every relative link in the docs leads to a file, and to a heading that it has", () => {
  const links = PAGES.flatMap((file) => findAll(file, withoutCode(read(file)), LINK));
  const broken = links.filter(
    ({ file, target, anchor }) =>
      !exists(target ? path.join(path.dirname(file), target) : file, anchor),
  );
  expect(links.length).toBeGreaterThan(100);
  expect(broken.map((it) => it.place)).toEqual([]);
});

test("every page and heading that the source names exists", () => {
  const sources = globSync(
    [
      "{app,bench,e2e,messages,scripts,server,test,.github}/**/*.{ts,tsx,js,json,css,yml}",
      "packages/cli/src/**/*.ts",
      "*.{ts,toml}",
      ".*.example",
      "AGENTS.md",
    ],
    // These make up pages for their projects, or are copies of an older release.
    { exclude: ["scripts/template/{tests,released}", "**/node_modules"] },
  );
  const MENTION = /(?<![\w/])(docs\/[\w/-]+\.md(?:#[\w-]+)?)/g;
  const mentions = sources.flatMap((file) => findAll(file, read(file), MENTION));
  expect(mentions.length).toBeGreaterThan(10);
  // A project has the changelog there.
  const pages = mentions.filter((it) => it.target !== "docs/template-changelog.md");
  expect(pages.filter((it) => !exists(it.target, it.anchor)).map((it) => it.place)).toEqual([]);
});
