import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";

const SCRIPTS = ["scripts/run.js", "scripts/package-manager.js"];

test("with no lock file, a script installs and runs", () => {
  const cwd = mkdtempSync(path.join(tmpdir(), "run-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const inside = (file) => path.join(cwd, file);
  for (const file of SCRIPTS) cpSync(file, inside(file));
  writeFileSync(inside("scripts/dev.ts"), 'console.log("Started");');
  mkdirSync(inside("vendor"));
  symlinkSync(path.resolve("node_modules/node"), inside("vendor/node"), "junction");
  const project = { type: "module", dependencies: { node: "file:vendor/node" } };
  writeFileSync(inside("package.json"), JSON.stringify(project));
  const env = { ...process.env, npm_config_offline: "true", npm_config_ignore_scripts: "true" };
  expect(
    String(execFileSync(process.execPath, ["scripts/run.js", "dev"], { cwd, env, stdio: "pipe" })),
  ).toBe("Started\n");
});

/** A project at apps/web that has these files, where each package manager only says that it ran. */
function makeProject(files = {}) {
  const root = mkdtempSync(path.join(tmpdir(), "run-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const cwd = path.join(root, "apps/web");
  const managers = ["npm", "pnpm", "yarn", "bun"].map((it) => [
    `../../bin/${it}`,
    `#!/bin/sh\necho "ran ${it}"`,
  ]);
  for (const [file, text] of Object.entries({
    ...Object.fromEntries(managers),
    "package.json": '{"type":"module"}',
    "node_modules/node/package.json": JSON.stringify({ bin: { node: process.execPath } }),
    "scripts/dev.ts": "console.log(process.argv.slice(2).join());",
    ...files,
  })) {
    mkdirSync(path.dirname(path.join(cwd, file)), { recursive: true });
    writeFileSync(path.join(cwd, file), text, { mode: 0o755 });
  }
  for (const file of SCRIPTS) cpSync(file, path.join(cwd, file));
  return (agent, ...args) => {
    const env = { PATH: path.join(root, "bin"), npm_config_user_agent: `${agent}/1.0.0` };
    const { stdout, stderr } = spawnSync(process.execPath, ["scripts/run.js", "dev", ...args], {
      cwd,
      env,
      encoding: "utf8",
    });
    return stderr + stdout;
  };
}

describe.skipIf(process.platform === "win32")("package managers", () => {
  test.each([
    ["pnpm", "npm", "node_modules/.modules.yaml"],
    ["yarn", "npm", "node_modules/.yarn-integrity"],
    ["bun", "npm", "bun.lock"],
    ["npm", "pnpm", "node_modules/.package-lock.json"],
    ["pnpm", "pnpm", "package-lock.json"],
  ])("%s installs, once, when %s starts a project that has %s", (manager, agent, file) => {
    const start = makeProject({ [file]: "" });
    expect([start(agent).match(/ran .*/g), start(agent)]).toEqual([[`ran ${manager}`], "\n"]);
  });

  test("a lock file's manager that is missing is named", () => {
    const start = makeProject({ "pnpm-lock.yaml": "", "../../bin/pnpm": "#!/bin/sh\nexit 127" });
    expect(start("npm")).toContain("Install pnpm, or delete that file");
  });

  test("the -- that pnpm passes on is dropped", () => {
    expect(makeProject()("pnpm", "--", "--port", "4000")).toMatch(/^--port,4000$/m);
  });

  test.each([
    [["apps/*"], true],
    [{ packages: ["./{apps,libs}/**"] }, true],
    [["apps/*", "!apps/web"], false],
    [["libs/*", "*"], false],
  ])("under the workspaces %j, stopping at once is %s", (workspaces, stops) => {
    const output = makeProject({ "../../package.json": JSON.stringify({ workspaces }) })("npm");
    expect([output.includes('"!apps/web"'), output.includes("ran npm")]).toEqual([stops, !stops]);
  });

  test("Plug'n'Play and blocked install scripts are explained", () => {
    expect(makeProject({ ".pnp.cjs": "" })("yarn")).toContain("needs a node_modules folder");
    const start = makeProject({ "node_modules/node/package.json": '{"bin":{"node":"bin/node"}}' });
    expect(start("bun")).toContain("bun did not run the install script");
  });
});
