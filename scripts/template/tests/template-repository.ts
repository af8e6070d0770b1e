import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { BUNDLE } from "../../../packages/cli/src/project/tree.ts";

export const FIRST_RELEASE = "802859f";
export const SECOND_RELEASE = "f677ece";
export const THIRD_RELEASE = "0fef057";
export const FOURTH_RELEASE = "a06c970";

/** The commit of each released version. */
export const RELEASES = {
  "0.1.0": FIRST_RELEASE,
  "0.2.0": SECOND_RELEASE,
  "0.3.0": THIRD_RELEASE,
  "0.4.0": FOURTH_RELEASE,
};

function lendLibraries(folder) {
  symlinkSync(path.resolve("node_modules"), path.join(folder, "node_modules"), "junction");
  writeFileSync(path.join(folder, ".git/info/exclude"), "node_modules\n");
}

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
    /** Lends it this checkout's dependencies and built commands, so that it can create projects and be packed. */
    lendTools() {
      lendLibraries(root);
      if (existsSync(BUNDLE)) cpSync(BUNDLE, path.join(root, BUNDLE), { recursive: true });
    },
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
    /** Lays a tarball out as npx does, and gives the path of its command. */
    unpack(tarball) {
      const modules = path.join(parent, "npx/node_modules");
      rmSync(modules, { recursive: true, force: true });
      mkdirSync(`${modules}/cruz-starter`, { recursive: true });
      run("tar", "-xzf", tarball, "--strip-components=1", "-C", `${modules}/cruz-starter`);
      const packages = { "node_modules/cruz-starter": { resolved: `file:${tarball}` } };
      writeFileSync(`${modules}/.package-lock.json`, JSON.stringify({ packages }));
      return `${modules}/cruz-starter/${BUNDLE}/starter.js`;
    },
    /** A folder with an earlier release, which is ready to create projects. */
    checkOut(release) {
      const folder = path.join(parent, release);
      rmSync(folder, { recursive: true, force: true });
      run("git", "clone", "--quiet", "--no-checkout", root, folder);
      run("git", "-C", folder, "checkout", "--quiet", release);
      // Up to 0.3.0, creating a project needed a stash and no libraries.
      if (existsSync(path.join(folder, "packages/cli"))) lendLibraries(folder);
      else execFileSync(process.execPath, ["scripts/template/stash.js"], { cwd: folder });
      return folder;
    },
  };
}
