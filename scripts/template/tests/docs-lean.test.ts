// The docs that a project gets, on the tree that `render` gives.
import path from "node:path";
import { expect, test } from "vitest";
import { featuresIn } from "../../../packages/cli/src/project/features.ts";
import { render } from "../../../packages/cli/src/project/render.ts";
import { packageOf, readTree, textOf } from "../../../packages/cli/src/project/tree.ts";
import { anchorsOf, LINK, lineAt, PAGES, read, withoutCode } from "./markdown.ts";

const template = readTree(".");
const features = featuresIn(template);

function without(unwanted) {
  const removed = Object.fromEntries(unwanted.map(({ name, folder }) => [name, { folder }]));
  return render(template, { name: "my-app", removed, languages: [] });
}

const bare = without(features);
const pagesOf = (tree) => [...tree.keys()].filter((file) => file.endsWith(".md"));

/** Where `pattern` matches, and `isWrong` holds for its first group. */
function find(tree, pattern, isWrong = () => true, { pages = pagesOf(tree), clean = String } = {}) {
  return pages.flatMap((file) => {
    const text = clean(textOf(tree, file));
    return [...text.matchAll(pattern)]
      .filter((match) => isWrong(match[1], file))
      .map((match) => `${file}:${lineAt(text, match.index)} ${match[0]}`);
  });
}

const has = (tree, target) =>
  tree.has(target) || [...tree.keys()].some((it) => it.startsWith(target.replace(/\/?$/, "/")));

function findDeadLinks(tree) {
  function isDead(link, page) {
    const [target, anchor] = decodeURI(link).split("#");
    const file = target ? path.posix.join(path.posix.dirname(page), target) : page;
    return !has(tree, file) || (anchor && !anchorsOf(textOf(tree, file)).includes(anchor));
  }
  return find(tree, LINK, isDead, { clean: withoutCode });
}

// These say how to get a feature, or what an earlier version had.
const ABOUT_OTHERS = /^docs\/(features|upgrading|template-changelog)\.md$/;
const pages = pagesOf(bare).filter((file) => !ABOUT_OTHERS.test(file));

test("each mark names the template or a feature, and each block is closed", () => {
  const names = ["template", ...features.map((it) => it.name)];
  for (const file of PAGES) {
    const open = [];
    for (const [, before, end, name] of read(file).matchAll(/(.?)<!-- (\/?)(\w+) -->/gm)) {
      expect(names, file).toContain(name);
      if (end) expect(open.pop(), file).toBe(name);
      else if (!before) open.push(name);
    }
    expect(open, file).toEqual([]);
  }
  expect(find(bare, /<!-- \/?\w+ -->/g)).toEqual([]);
});

test("with no features, or with all, no link is dead", () => {
  expect(pagesOf(bare).length).toBeGreaterThan(20);
  expect([...findDeadLinks(bare), ...findDeadLinks(without([]))]).toEqual([]);
});

test.each(features)("without $name, no link is dead", (feature) => {
  const needs = (it) =>
    it === feature || it.requires.some((name) => needs(features.find((f) => f.name === name)));
  expect(findDeadLinks(without(features.filter(needs)))).toEqual([]);
});

test("with no features, the docs name no command or file that the project lacks", () => {
  const { scripts } = packageOf(bare);
  expect(find(bare, /npm run ([a-z][\w:]*)/g, (it) => !scripts[it], { pages })).toEqual([]);
  const FILE =
    /`((?:bench|packages|scripts\/lib|scripts\/template|server|app\/routes)\/[\w/.-]*)`/g;
  const isMissing = (it) => has(template, it) && !has(bare, it);
  expect(find(bare, FILE, isMissing, { pages })).toEqual([]);
});

test("with no features, no page or setting of a feature is left", () => {
  expect(features.flatMap((it) => [it.doc, ...it.paths]).filter((it) => has(bare, it))).toEqual([]);
  const names = features.flatMap((it) => [it.name, ...it.entries]);
  const isOfFeature = (key) => names.some((it) => `${key}.`.startsWith(`${it}.`));
  const settings = { pages: ["docs/configuration.md"] };
  expect(find(bare, /^\| `(\w+\.[\w.]+)`/gm, isOfFeature, settings)).toEqual([]);
});

test("the README of a project has the notice, and none of the template's own sections", () => {
  const readme = textOf(bare, "README.md");
  expect([bare.has("NOTICE.md"), readme.includes("NOTICE.md")]).toEqual([true, true]);
  expect(readme).not.toMatch(/LICENSE|Make it yours|How it compares|Contributing/);
});
