// Plain JavaScript, because it runs before anything is installed.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { FULL_PACKAGE } from "../upgrade/tree.js";
import { moveChangelog } from "./changelog.js";
import { keepFeatures } from "./choose-features.js";
import { listPages } from "./remove-feature.js";

const TEMPLATE = "cruz-starter";
const TEMPLATE_ONLY = /<!-- template -->[^]*?<!-- \/template -->\s*/;
const FIRST_VERSION = "0.1.0";

/** "my-app" or "My App" gives the id my-app and the title My App. */
export function readProjectName(typed) {
  const words = typed.split(/[\s._-]+/).filter(Boolean);
  const id = words.join("-").normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  // A queue's name may have 63 characters, and ours adds "-jobs".
  if (!/^[a-z\d][a-z\d-]{0,57}$/.test(id) || id === TEMPLATE) {
    throw new Error(
      `"${typed}" cannot be the name. Use up to 58 letters, digits and dashes, such as my-app, and not ${TEMPLATE}.`,
    );
  }
  return { id, title: words.map((word) => word[0].toUpperCase() + word.slice(1)).join(" ") };
}

/**
 * Gives the project in `root` its own names, and removes what only the template needs. `origin` is
 * the template's source and commit, for `npm run upgrade`. `isKept` picks its features.
 */
export function renameProject(
  root,
  { id, title },
  origin = {},
  isKept = (feature) => !feature.optIn,
) {
  function edit(file, change) {
    writeFileSync(path.join(root, file), change(readFileSync(path.join(root, file), "utf8")));
  }
  function editJson(file, change) {
    edit(file, (text) => `${JSON.stringify(change(JSON.parse(text.trim())), null, 2)}\n`);
  }

  // An older `npm run upgrade` does not know that a package's own package.json is shortened.
  if (
    existsSync(path.join(root, FULL_PACKAGE)) &&
    !JSON.parse(readFileSync(path.join(root, "package.json"), "utf8").trim()).dependencies
  )
    cpSync(path.join(root, FULL_PACKAGE), path.join(root, "package.json"));
  const isFirstRename = existsSync(path.join(root, "scripts/template"));
  editJson("package.json", ({ name: _name, version, bin: _bin, ...rest }) => {
    for (const script of ["prepare", "prepack", "postpack", "test:template"])
      delete rest.scripts[script];
    return {
      name: id,
      version: rest.template ? version : FIRST_VERSION,
      private: true,
      ...rest,
      template: rest.template ?? { name: TEMPLATE, version, ...origin },
    };
  });
  // A project that uses another package manager may have deleted it.
  if (existsSync(path.join(root, "package-lock.json")))
    editJson("package-lock.json", (lock) => {
      const { version } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
      lock.packages[""] = { ...lock.packages[""], name: id, version, bin: undefined };
      return { ...lock, name: id, version };
    });
  edit("wrangler.toml", (text) => {
    const [, old] = /^\s*name = "(.+)"/m.exec(text);
    return ["", "-jobs", "-staging", "-staging-jobs"]
      .reduce((renamed, end) => renamed.replaceAll(`"${old}${end}"`, `"\0${end}"`), text)
      .replaceAll("\0", id);
  });
  edit("cruz.config.ts", (text) => text.replace(/(app: \{\s*name: )".*?"/, `$1"${title}"`));
  edit("README.md", (text) => text.replace(/^# .*/, `# ${title}`).replace(TEMPLATE_ONLY, ""));
  if (existsSync(path.join(root, "AGENTS.md")))
    edit("AGENTS.md", (text) => text.replace(TEMPLATE_ONLY, ""));
  for (const file of [".ci/run", ".github/workflows/test.yml"])
    if (existsSync(path.join(root, file)))
      edit(file, (text) => text.replace(/^.*test:template.*\r?\n/m, ""));
  rmSync(path.join(root, "scripts/template"), { recursive: true, force: true });
  // Only the template's part of the README shows them.
  for (const name of isFirstRename ? ["admin", "members", "screenshot", "security"] : [])
    rmSync(path.join(root, `docs/${name}.png`), { force: true });
  moveChangelog(root, ["SECURITY.md", ...listPages(root)]);
  keepFeatures(root, isKept);
}
