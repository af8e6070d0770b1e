import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

export const FIRST_RELEASE = "802859f";
export const SECOND_RELEASE = "f677ece";
export const THIRD_RELEASE = "0fef057";

/** A copy of this repository whose latest commit is the work tree, to which a test can add releases. */
export function copyTemplate({ parent, env }) {
  const root = path.join(parent, "template");
  const run = (command, ...args) =>
    execFileSync(command, args, { cwd: root, env, encoding: "utf8", stdio: "pipe" }).trim();
  execFileSync("git", ["clone", "--quiet", "--no-checkout", ".", root]);
  run("git", "checkout", "--quiet", "-B", "main");
  run("git", `--work-tree=${process.cwd()}`, "add", "--all");
  run("git", "commit", "--allow-empty", "--message", "Now");
  run("git", "reset", "--hard");
  run("git", "clean", "-fd");
  run("git", "tag", "now");

  return {
    root,
    run,
    url: `file://${root}`,
    /** Commits a release in which each file is changed by its function. */
    release(changes) {
      for (const [file, change] of Object.entries(changes)) {
        const at = path.join(root, file);
        mkdirSync(path.dirname(at), { recursive: true });
        writeFileSync(at, change(readFileSync(at, { encoding: "utf8", flag: "a+" })));
      }
      run("git", "add", "--all");
      run("git", "commit", "--message", "Release");
    },
    /** Runs `work` with the template at `ref`. */
    async at(ref, work) {
      run("git", "checkout", "--quiet", ref);
      // What packing a later version stashed.
      run("git", "clean", "-fdx", "scripts");
      return work().finally(() => run("git", "checkout", "--quiet", "main"));
    },
    pack: () => path.join(parent, run("npm", "pack", "--silent", "--pack-destination", parent)),
  };
}
