import { spawnSync } from "node:child_process";

export const OTHER_LOCKS = ["pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];

function spawnGit(cwd: string, args: string[]) {
  // Files come out as they are stored, whatever this machine does with line endings.
  const options = { cwd, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const result = spawnSync(
    "git",
    ["-c", "core.autocrlf=false", "-c", "core.quotePath=false", ...args],
    options,
  );
  return { ...result, stderr: result.error ? "git is not installed." : result.stderr };
}

/** Gives git's output, and throws its message if it fails. */
export function git(cwd: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnGit(cwd, args);
  if (status !== 0) throw new Error(`git ${args[0]} failed: ${stderr.trim()}`);
  return stdout.trim();
}

/** Gives git's output, or undefined if it fails. */
export function askGit(cwd: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnGit(cwd, args);
  return status === 0 ? stdout.trim() : undefined;
}

export const TAKE_BACK = "git restore --source=HEAD --staged --worktree . && git clean -fd";

export function requireCleanTree(root: string): void {
  // The install at the start of this very command may have written one.
  const paths = [".", ...OTHER_LOCKS.map((it) => `:!${it}`)];
  const changes = askGit(root, "status", "--porcelain", "--untracked-files=all", "--", ...paths);
  if (changes === undefined || !askGit(root, "rev-parse", "HEAD"))
    throw new Error("This needs a git repository with a commit, so that you can undo it.");
  if (changes)
    throw new Error(
      `The work tree has uncommitted changes. Commit or stash them first.\n${changes}`,
    );
}
