// Starts a command of `cruz`, or your own scripts/NAME.ts. This runs on the machine's own Node with nothing installed, so it is
// plain JavaScript: it installs the dependencies, among them `cruz` and the Node that it needs.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { findManager, findWorkspace, readArguments } from "./package-manager.js";

const STAMP = "node_modules/.installed";
const NODE = "node_modules/node";
const OTHER_LOCKS = ["package.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock", "bun.lockb"];
const [name = "--help", ...args] = readArguments();
const manager = findManager();

function stop(message) {
  console.error(message);
  process.exit(1);
}

function fingerprint() {
  const hash = createHash("sha256");
  for (const file of manager === "npm" ? ["package-lock.json"] : OTHER_LOCKS)
    if (existsSync(file)) hash.update(readFileSync(file));
  return hash.digest("hex");
}

function requireOwnFolder() {
  // pnpm does not read `workspaces`.
  const workspace = manager !== "pnpm" && findWorkspace();
  if (workspace)
    stop(
      `This project needs its own node_modules, and a workspace would move its packages up.\nTake it out of "workspaces" in ${workspace.file}, for example by adding "!${workspace.member}" at the end. Then run this again.`,
    );
  if (existsSync(".pnp.cjs"))
    stop(
      "This project needs a node_modules folder. Delete .pnp.cjs and yarn.lock, and use npm, pnpm or bun.",
    );
}

function install() {
  console.error("Installing dependencies…");
  // `npm ci` would delete node_modules, and with it the Node that may be running this.
  const verb = existsSync("node_modules") || !existsSync("package-lock.json") ? "install" : "ci";
  const command =
    manager === "npm"
      ? `npm ${verb} --include=dev --loglevel=error --no-audit --no-fund`
      : `${manager} install`;
  const { status } = spawnSync(command, {
    shell: true,
    stdio: ["inherit", process.stderr, "inherit"],
    // Or they would leave out devDependencies.
    env: { ...process.env, NODE_ENV: "development" },
  });
  if (status === 127)
    stop(`This project has ${manager}'s lock file. Install ${manager}, or delete that file.`);
  if (status !== 0) stop(`\`${command}\` failed.`);
  // Yarn may just have chosen Plug'n'Play.
  requireOwnFolder();
}

function findNode() {
  if (!existsSync(`${NODE}/package.json`)) return undefined;
  const node = path.resolve(
    NODE,
    JSON.parse(readFileSync(`${NODE}/package.json`, "utf8")).bin.node,
  );
  return existsSync(node) ? node : undefined;
}

requireOwnFolder();
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== fingerprint() || !findNode()) {
  install();
  if (!findNode())
    stop(
      `${manager} did not run the install script of the package "node". Allow the scripts of the packages under allowScripts in package.json, delete node_modules, and run this again.`,
    );
  writeFileSync(STAMP, fingerprint());
}

// In the template's own repository, `cruz` is source.
const cruz = ["packages/cli/src/main.ts", "node_modules/cruz/dist/main.js"].find(existsSync);
const own = [`scripts/${name}.ts`, name].find((it) => it.endsWith(".ts") && existsSync(it));
if (!own && !cruz) stop("The package cruz is missing. Delete node_modules, and run this again.");
const script = spawn(findNode(), [...(own ? [own] : [cruz, name]), ...args], { stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => script.kill(signal));
script.on("exit", (code) => process.exit(code ?? 1));

// npm's shell dies of a signal without passing it on, which would leave the server running.
const parent = process.ppid;
if (name === "dev" || name === "preview")
  setInterval(() => process.ppid !== parent && script.kill(), 500).unref();
