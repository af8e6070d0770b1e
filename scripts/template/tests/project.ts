import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { homedir, tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect } from "vitest";
import { findFreePort } from "#test/services/loopback.ts";
import { succeed } from "./succeed.ts";

/** Versions up to 0.3.0 have the second. */
const findCreator = (template) =>
  ["packages/cli/src/starter.ts", "scripts/template/create.js"]
    .map((it) => path.resolve(template, it))
    .find(existsSync);

export const CRUZ = path.resolve("packages/cli/src/main.ts");

/** A temporary folder for one test file, in which scripts run as a user runs them. */
export function createProject(name = "my-app") {
  const parent = mkdtempSync(path.join(tmpdir(), "cruz-"));
  const root = path.join(parent, name);
  const outside = Object.entries(process.env).filter(
    ([key]) => !/^(CLOUDFLARE_|CF_|npm_|INIT_CWD|NODE_ENV|VITEST|TEST(_OPT_INS)?$|CI$)/.test(key),
  );
  // A home of its own, so that wrangler cannot find the developer's login.
  const env = {
    ...Object.fromEntries(outside),
    HOME: parent,
    XDG_CONFIG_HOME: parent,
    NO_COLOR: "1",
    GIT_AUTHOR_NAME: "Test",
    GIT_AUTHOR_EMAIL: "test@example.com",
    GIT_COMMITTER_NAME: "Test",
    GIT_COMMITTER_EMAIL: "test@example.com",
    npm_config_offline: "true",
    npm_config_cache: process.env.npm_config_cache ?? path.join(homedir(), ".npm"),
  };
  const servers = [];
  afterAll(async () => {
    for (const server of servers) await server.stop();
    rmSync(parent, { recursive: true, force: true });
  });

  const run = (command, args, { input, ...options } = {}) =>
    new Promise((resolve) => {
      const done = (error, stdout, stderr) => resolve({ isOk: !error, output: stdout + stderr });
      execFile(command, args, { cwd: root, env, ...options }, done).stdin.end(input);
    });

  const project = {
    parent,
    root,
    env,
    run,
    /** Runs a command of `cruz`, such as "db migrate". */
    cruz: (command, ...args) => run(process.execPath, [CRUZ, ...command.split(" "), ...args]),
    // Playwright keeps its own browsers under the real home.
    playwright: (...args) =>
      run(process.execPath, ["node_modules/@playwright/test/cli.js", "test", ...args], {
        env: { ...env, HOME: process.env.HOME },
      }),
    has: (file) => existsSync(path.join(root, file)),
    read: (file) => readFileSync(path.join(root, file), "utf8"),
    write(file, content) {
      mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
      writeFileSync(path.join(root, file), content);
    },
    /** Runs the `npm run generate` lines of a doc page. Its samples edit what they write. */
    async generateSamples(markdown) {
      for (const [, words] of markdown.matchAll(/^npm run generate -- (.+)$/gm))
        await succeed(project.cruz(`generate ${words}`));
    },
    /** Creates the files and makes the edits that a doc page's code blocks show. */
    applySamples(markdown) {
      for (const [, language, file, code] of markdown.matchAll(
        /```(\w+) title=(\S+)\n([^]*?)```/g,
      )) {
        const without = (sign) =>
          code.replace(new RegExp(`^\\${sign}.*\n`, "gm"), "").replace(/^./gm, "");
        if (language === "diff") expect(project.read(file)).toContain(without("+"));
        project.write(
          file,
          language === "diff" ? project.read(file).replace(without("+"), () => without("-")) : code,
        );
      }
    },
    async commit() {
      await run("git", ["add", "--all"]);
      await run("git", ["commit", "--message", "Work"]);
    },
    /** Starts a script that serves, and waits until it does. It stops with the test file. */
    async serve(script) {
      const port = await findFreePort();
      const child = spawn(process.execPath, [CRUZ, script, "--port", String(port)], {
        cwd: root,
        env,
      });
      const server = {
        url: `http://localhost:${port}`,
        output: "",
        stop: () => child.kill() && once(child, "exit"),
      };
      servers.push(server);
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (text) => (server.output += text));
      await expect
        .poll(() => server.output, { timeout: 100_000 })
        .toContain(`${server.url}/dev/emails`);
      return server;
    },
    /** Makes the project from `template`, and lends it this checkout's dependencies. */
    async create(template = ".", ...flags) {
      const result = await run(process.execPath, [findCreator(template), name, ...flags], {
        cwd: parent,
      });
      if (result.isOk) project.lendDependencies();
      return result;
    },
    lendDependencies() {
      symlinkSync(path.resolve("node_modules"), path.join(root, "node_modules"), "junction");
      // .gitignore names the folder, and this is a link.
      project.write(".git/info/exclude", "node_modules\n");
    },
  };
  return project;
}
