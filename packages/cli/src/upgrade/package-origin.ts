import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { askGit } from "../project/git.ts";
import type { Origin } from "../project/tree.ts";
import { isTarball, readSource } from "./origin.ts";

type Lock = { packages?: Record<string, { resolved?: string } | undefined> };

/** Where the template in `root` came from. `commit` is given only if it names exactly these files. */
export function findPackageOrigin(root: string): Origin {
  if (existsSync(path.join(root, ".git"))) {
    const isClean = askGit(root, "status", "--porcelain") === "";
    return {
      source: path.resolve(root),
      commit: isClean ? askGit(root, "rev-parse", "HEAD") : undefined,
    };
  }
  // npx installed it, and noted from where.
  const installation = path.resolve(root, "../..");
  const resolved = ["node_modules/.package-lock.json", "package-lock.json"]
    .map((file) => path.join(installation, file))
    .filter(existsSync)
    .map(
      (file) =>
        (JSON.parse(readFileSync(file, "utf8")) as Lock).packages?.[
          `node_modules/${path.basename(root)}`
        ]?.resolved,
    )
    .find(Boolean);
  if (!resolved) return {};
  const { source, ref } = readSource(resolved, installation);
  return { source, commit: isTarball(source) ? undefined : ref };
}
