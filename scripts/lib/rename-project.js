// Plain JavaScript, because it runs before anything is installed.
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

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
 * the template's source and commit, for `npm run upgrade`.
 */
export function renameProject(root, { id, title }, origin = {}) {
  function edit(file, change) {
    writeFileSync(path.join(root, file), change(readFileSync(path.join(root, file), "utf8")));
  }
  function editJson(file, change) {
    edit(file, (text) => `${JSON.stringify(change(JSON.parse(text.trim())), null, 2)}\n`);
  }

  editJson("package.json", ({ name: _name, version, bin: _bin, ...rest }) => {
    delete rest.scripts.prepare;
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
  rmSync(path.join(root, "scripts/template"), { recursive: true, force: true });
}
