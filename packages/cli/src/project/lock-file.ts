// package-lock.json. This code only offers entries, and npm decides which of them the project needs.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual as isSame } from "node:util";
import { OTHER_LOCKS } from "./git.ts";
import { isClone, jsonOf, sortByKey, toJsonFile, type Tree } from "./tree.ts";

export const LOCK = "package-lock.json";
const REFRESH =
  "npm install --prefix . --package-lock-only --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error";

interface Lock {
  packages: Record<string, object>;
}

const entriesOf = (tree: Tree) => (tree.has(LOCK) ? jsonOf<Lock>(tree, LOCK).packages : {});

/** Gives the project every entry of `next`, apart from those that it has changed and `next` has not. */
export function mergeLock(project: Tree, base: Tree, next: Tree): void {
  if (!project.has(LOCK)) return;
  const [before, mine, after] = [entriesOf(base), entriesOf(project), entriesOf(next)];
  const offered = Object.entries(after).filter(
    ([key, entry]) => !mine[key] || !isSame(before[key], entry),
  );
  const packages = { ...mine, ...Object.fromEntries(offered), "": mine[""] ?? {} };
  const isOfWorkspace = ([key]: [string, object]) =>
    /^(packages\/cli|node_modules\/cruz)(\/|$)/.test(key);
  const kept = Object.entries(packages).filter((it) => isClone(project) || !isOfWorkspace(it));
  project.set(
    LOCK,
    toJsonFile({ ...jsonOf<Lock>(project, LOCK), packages: sortByKey(Object.fromEntries(kept)) }),
  );
}

/** Has npm fit the lock file to package.json. Where another manager installs, a wrong one is worse than none. */
export async function refreshLock(root: string, signal?: AbortSignal): Promise<void> {
  const has = (file: string) => existsSync(path.join(root, file));
  // npm would rewrite Yarn's lock file too.
  if (!has(LOCK) || (!has("yarn.lock") && (await runNpm(root, signal)))) return;
  if (!OTHER_LOCKS.some(has)) throw new Error(`npm could not update ${LOCK}.`);
  rmSync(path.join(root, LOCK));
  console.log(`Removed ${LOCK}, which no longer fits. Your package manager has its own lock file.`);
}

async function runNpm(root: string, signal?: AbortSignal): Promise<boolean> {
  // Or the settings of the npm that runs this command would reach this one.
  const env = {
    ...process.env,
    npm_config_dry_run: "",
    npm_config_omit_lockfile_registry_resolved: "true",
  };
  // npm records the new versions in this cache as installed, and the next install would skip them.
  // It is emptied and not deleted, since it also shows which manager installed.
  const cache = path.join(root, "node_modules/.package-lock.json");
  const dropCache = existsSync(cache)
    ? () => writeFileSync(cache, "{}")
    : () => rmSync(cache, { force: true });
  const npm = spawn(REFRESH, {
    cwd: root,
    env,
    signal,
    shell: true,
    stdio: ["ignore", "ignore", "inherit"],
  });
  return (await once(npm, "exit").finally(dropCache))[0] === 0;
}
