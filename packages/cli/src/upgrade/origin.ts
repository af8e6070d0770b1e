import { existsSync } from "node:fs";
import path from "node:path";
import { askGit } from "../project/git.ts";
import type { Origin } from "../project/tree.ts";

export const isTarball = (source: string): boolean => /\.(tgz|tar\.gz)$/i.test(source);

/** A source as it is recorded: with no ref or password, and a path made absolute from `from`. */
export function readSource(
  typed: string,
  from: string,
): { address: string; source: string; ref?: string } {
  const [, address = "", ref] = /^(?:git\+)?(.*?)(?:#(.*))?$/.exec(typed) ?? [];
  const local = path.resolve(from, address.replace(/^file:(\/\/)?/, ""));
  if (existsSync(local) || address.startsWith("file:"))
    return { address: local, source: local, ref };
  const url = address.replace(/^github:(.+)/, "https://github.com/$1");
  return { address: url, source: url.replace(/^(https?:\/\/)[^/]*@/, "$1"), ref };
}

/** Where a clone came from, and the last commit that it shares with there. */
export function findCloneOrigin(root: string): Origin {
  if (!existsSync(path.join(root, ".git"))) return {};
  const url = askGit(root, "remote", "get-url", "origin");
  const commit = ["@{upstream}", "origin/HEAD", "origin/main"]
    .map((branch) => askGit(root, "merge-base", "HEAD", branch))
    .find(Boolean);
  return url && commit ? { source: readSource(url, root).source, commit } : {};
}
