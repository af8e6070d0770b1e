import { findSetting, setSetting } from "./source.ts";
import { edit, editPackage, textOf, type Tree } from "./tree.ts";

export const TEMPLATE = "cruz-starter";

export interface Name {
  id: string;
  title: string;
}

/** "my-app" or "My App" gives the id my-app and the title My App. */
export function readProjectName(typed: string): Name {
  const words = typed.split(/[\s._-]+/).filter(Boolean);
  const id = words.join("-").normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  // A queue's name may have 63 characters, and ours adds "-jobs".
  if (!/^[a-z\d][a-z\d-]{0,57}$/.test(id) || id === TEMPLATE) {
    throw new Error(
      `"${typed}" cannot be the name. Use up to 58 letters, digits and dashes, such as my-app, and not ${TEMPLATE}.`,
    );
  }
  return { id, title: words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(" ") };
}

export function workerNameOf(tree: Tree): string | undefined {
  return /^\s*name = "(.+)"/m.exec(textOf(tree, "wrangler.toml"))?.[1];
}

/** Names the package, the Worker, its database and its queue, and the app's title. */
export function setNames(tree: Tree, { id, title }: Name): void {
  const old = workerNameOf(tree);
  editPackage(tree, (project) => ({ ...project, name: id }));
  edit(tree, "wrangler.toml", (text) =>
    ["", "-jobs", "-staging", "-staging-jobs"]
      .reduce((renamed, end) => renamed.replaceAll(`"${old}${end}"`, `"\0${end}"`), text)
      .replaceAll("\0", id),
  );
  edit(tree, "cruz.config.ts", (text) =>
    findSetting(text, "app.name")?.value.type === "StringLiteral"
      ? setSetting(text, "app", "name", `"${title}"`)
      : text,
  );
  edit(tree, "README.md", (text) => text.replace(/^# .*/, `# ${title}`));
}
