// Plain JavaScript, because it runs before anything is installed.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import path from "node:path";

// What has installed comes first, since no manager can take over another's folder.
const SIGNS = [
  ["pnpm", "node_modules/.modules.yaml", "node_modules/.pnpm"],
  ["yarn", "node_modules/.yarn-integrity", "node_modules/.yarn-state.yml", ".pnp.cjs"],
  // bun leaves no sign in node_modules.
  ["bun", "bun.lock", "bun.lockb"],
  ["npm", "node_modules/.package-lock.json"],
  ["pnpm", "pnpm-lock.yaml"],
  ["yarn", "yarn.lock"],
];

const readPackage = (folder) => {
  const file = path.join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8").trim()) : {};
};
const nameIn = (text = "") => /^(npm|pnpm|yarn|bun)\b/.exec(text)?.[1];
const caller = () => nameIn(process.env.npm_config_user_agent) ?? "npm";

/** The package manager that looks after the project in the current folder. */
export function findManager() {
  // A pnpm workspace above leaves only links here.
  if (
    existsSync("node_modules/node") &&
    realpathSync("node_modules/node").split(path.sep).includes(".pnpm")
  )
    return "pnpm";
  const [signed] = SIGNS.find(([, ...files]) => files.some((it) => existsSync(it))) ?? [];
  return signed ?? nameIn(readPackage(".").packageManager) ?? caller();
}

function matches(glob, member) {
  const pattern = path.posix
    .normalize(glob)
    .replace(/\/$/, "")
    .replace(/\*\*\/?|[^\w/-]/g, (sign) =>
      sign.length > 1
        ? ".*"
        : ({ "*": "[^/]*", "{": "(", ",": "|", "}": ")" }[sign] ?? `\\${sign}`),
    );
  return new RegExp(`^${pattern}$`).test(member);
}

/** The package.json above that has this project among its `workspaces`, and the project's path from there. */
export function findWorkspace(folder = process.cwd()) {
  const root = path.dirname(folder);
  if (root === folder) return undefined;
  const { workspaces = [] } = readPackage(root);
  const member = path.relative(root, ".").replaceAll(path.sep, "/");
  const globs = Array.isArray(workspaces) ? workspaces : (workspaces.packages ?? []);
  const last = globs.findLast((glob) => matches(glob.replace(/^!/, ""), member));
  if (!last || last.startsWith("!")) return findWorkspace(root);
  return { file: path.join(root, "package.json"), member };
}

/** The command's arguments. npm takes the first `--` out, and others may pass it on. */
export function readArguments() {
  const args = process.argv.slice(2);
  return caller() === "npm" ? args : args.filter((_, at) => at !== args.indexOf("--"));
}
