// What the template makes of itself for a project. The upgrade of a later version calls it too.
import { featuresIn } from "./features.ts";
import { languageOf } from "./languages.ts";
import { readProjectName, setNames, TEMPLATE } from "./names.ts";
import { cutMarked, moveChangelog } from "./pages.ts";
import { removeFeature } from "./remove-feature.ts";
import {
  edit,
  editPackage,
  type Entry,
  remove,
  type Removed,
  textOf,
  toFile,
  type Tree,
} from "./tree.ts";

/** What no project has, even as a base for its upgrades. */
export const TEMPLATE_ONLY = [
  "packages/cli",
  "bench",
  "scripts/template",
  "scripts/lib/rename-project.js",
  "scripts/lib/remove-feature.js",
  ...["admin", "members", "screenshot", "security"].map((it) => `docs/${it}.png`),
];
const TEMPLATE_SCRIPTS = /^(prepare|prepack|postpack|test:template|bench(:\w+)?)$/;

const NOTICE = `# Notice

This project includes code from Cruz Starter, under the licence below. Keep this notice with that code.
It is not the licence of this project, which is yours to choose.

`;

export const noticeOf = (template: Tree): Entry => toFile(NOTICE + textOf(template, "LICENSE"));

export interface Choices {
  name: string;
  removed: Removed;
  /** The translations to keep. */
  languages: string[];
}

function cutTemplate(tree: Tree): void {
  remove(tree, ...TEMPLATE_ONLY);
  cutMarked(tree, "template");
  moveChangelog(tree);
  for (const file of [
    ".ci/run",
    ".github/workflows/test.yml",
    "pnpm-workspace.yaml",
    "vitest.config.ts",
    "e2e/pages.spec.ts",
    "knip.json",
    ".oxlintrc.json",
  ])
    edit(tree, file, (text) => text.replace(/^.*(test:template|(#|\/\/) template\b).*\r?\n/gm, ""));
  if (textOf(tree, "LICENSE").includes("Cruz Starter")) {
    tree.set("NOTICE.md", noticeOf(tree));
    tree.delete("LICENSE");
  }
  editPackage(
    tree,
    ({ name, version: _v, description: _d, license: _l, bin: _b, workspaces: _w, ...rest }) => {
      const scripts = Object.entries(rest.scripts).filter(([key]) => !TEMPLATE_SCRIPTS.test(key));
      return {
        name,
        version: "0.1.0",
        private: true,
        ...rest,
        scripts: Object.fromEntries(scripts),
      };
    },
  );
}

/** All but the migrations, the lock file and the package `cruz`. Under the template's own name, it only removes features. */
export function render(template: Tree, { name, removed, languages }: Choices): Tree {
  const tree = new Map(template);
  if (name !== TEMPLATE) {
    cutTemplate(tree);
    setNames(tree, readProjectName(name.replace(/^@.*\//, "")));
    for (const file of tree.keys()) {
      const language = languageOf(file);
      if (language && !languages.includes(language)) tree.delete(file);
    }
  }
  for (const feature of featuresIn(tree))
    if (removed[feature.name]) removeFeature(tree, feature, removed[feature.name]);
  return tree;
}
