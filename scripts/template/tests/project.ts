import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";

/** A temporary folder for one test file, in which scripts run as a user runs them. */
export function createProject(name = "my-app") {
  const parent = mkdtempSync(path.join(tmpdir(), "cruz-"));
  const root = path.join(parent, name);
  const outside = Object.entries(process.env).filter(
    ([key]) => !/^(CLOUDFLARE_|CF_|npm_|INIT_CWD|NODE_ENV|VITEST|TEST$)/.test(key),
  );
  // A home of its own, so that wrangler cannot find the developer's login.
  const env = {
    ...Object.fromEntries(outside),
    HOME: parent,
    XDG_CONFIG_HOME: parent,
    NO_COLOR: "1",
  };
  afterAll(() => rmSync(parent, { recursive: true, force: true }));

  const run = (command, args, options = {}) =>
    new Promise((resolve) => {
      const done = (error, stdout, stderr) => resolve({ isOk: !error, output: stdout + stderr });
      execFile(command, args, { cwd: root, env, ...options }, done).stdin.end();
    });

  return {
    parent,
    root,
    env,
    run,
    script: (script, ...args) => run(process.execPath, [`scripts/${script}.ts`, ...args]),
    has: (file) => existsSync(path.join(root, file)),
    read: (file) => readFileSync(path.join(root, file), "utf8"),
    write: (file, content) => writeFileSync(path.join(root, file), content),
    /** Makes the project from `template`, and lends it this checkout's dependencies. */
    async create(template = ".") {
      await run(process.execPath, ["scripts/template/stash.js"], { cwd: "." });
      const result = await run(
        process.execPath,
        [path.resolve(template, "scripts/template/create.js"), name],
        { cwd: parent },
      );
      if (result.isOk)
        symlinkSync(path.resolve("node_modules"), path.join(root, "node_modules"), "junction");
      return result;
    },
  };
}
