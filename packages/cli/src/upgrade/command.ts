import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { parseArgs } from "node:util";
import { canRefreshNpmLock } from "../lib/package-manager.js";
import { askGit, git, requireCleanTree, TAKE_BACK } from "./git.js";
import { planUpgrade } from "./plan.js";
import { Templates } from "./templates.js";
import { parseJson, writeFile } from "./tree.js";

const USAGE =
  "Usage: npm run upgrade -- [--to GIT_URL[#REF] or TARBALL] [--from COMMIT or TARBALL] [--dry-run] [--continue]";
const LOCK_ONLY =
  "npm install --package-lock-only --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error";

function readFlags(args) {
  const [text, flag] = [{ type: "string" }, { type: "boolean" }];
  const options = { to: text, from: text, "dry-run": flag, continue: flag };
  // npm keeps for itself a flag that comes before `--`.
  const kept = Object.keys(options).filter(
    (name) => process.env[`npm_config_${name.replace("-", "_")}`],
  );
  const lost = kept.find((name) => options[name] === text);
  if (lost) throw new Error(`npm took --${lost} for itself. Put -- before it.\n${USAGE}`);
  try {
    return parseArgs({ args: [...kept.map((name) => `--${name}`), ...args], options }).values;
  } catch (cause) {
    throw new Error(`${cause.message}\n${USAGE}`, { cause });
  }
}

const stateFile = () => git(".", "rev-parse", "--git-path", "template-upgrade.json");
export const printList = (title, items) =>
  items.length > 0 && console.log(`\n${title}\n  ${items.join("\n  ")}`);

function printSteps(steps) {
  if (steps.length > 0) console.log(`\nWhat you must know or do:\n\n${steps.join("\n\n")}`);
}

function printEnd({ template, notes, steps }) {
  printList("To check:", notes);
  console.log(
    `\nThe project now has ${template.name} ${template.version}, uncommitted. Review it, run npm test, and commit.`,
  );
  console.log(`To undo the upgrade: ${TAKE_BACK}`);
  printSteps(steps);
}

function stopAt(conflicts) {
  printList("Both you and the template changed the same lines in:", conflicts);
  console.log(
    `\nResolve the markers, then run: npm run upgrade -- --continue\nOr undo the upgrade: ${TAKE_BACK}`,
  );
  process.exitCode = 1;
}

function finish() {
  const state = existsSync(stateFile()) && parseJson(readFileSync(stateFile()));
  // After it was taken back, package.json has the old record again.
  if (
    JSON.stringify(state.template) !==
    JSON.stringify(parseJson(readFileSync("package.json")).template ?? null)
  )
    throw new Error("No upgrade is under way.");
  const left = state.conflicts.filter(
    (file) => existsSync(file) && /^(<{7}|>{7}) /m.test(readFileSync(file, "utf8")),
  );
  if (left.length > 0) return stopAt(left);
  rmSync(stateFile());
  printEnd(state);
}

/** Writes the plan. What it adds to `undo` runs if anything fails or is interrupted. */
export async function apply({ writes, needsNpm }, undo) {
  const old = [...writes.keys()].map((file) => [
    file,
    existsSync(file) && { bytes: readFileSync(file) },
  ]);
  const put = (file, entry) =>
    entry ? writeFile(".", file, entry) : existsSync(file) && rmSync(file);
  undo.push(() => {
    for (const [file, entry] of old) put(file, entry);
    // The folders that are left empty.
    askGit(".", "clean", "-fd");
  });
  for (const [file, entry] of writes) put(file, entry);
  if (needsNpm && canRefreshNpmLock()) {
    const npm = spawn(LOCK_ONLY, { shell: true, stdio: ["ignore", "ignore", "inherit"] });
    undo.unshift(() => npm.kill());
    if ((await once(npm, "exit"))[0] !== 0)
      throw new Error("npm could not update package-lock.json.");
  }
  // Lets a signal that came during the writes be handled.
  await setTimeout(10);
  undo.length = 0;
}

/** A scratch folder, and a list of steps that run if the process ends before they are taken off it. */
export function prepareWork() {
  requireCleanTree(".");
  const scratch = mkdtempSync(path.join(tmpdir(), "upgrade-"));
  const undo = [];
  process.on("exit", () => {
    for (const step of undo) step();
    rmSync(scratch, { recursive: true, force: true });
  });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(130));
  return { templates: new Templates(scratch), undo };
}

/** Upgrades the project in the current folder. `own` is the package that this runs from, if any. */
export async function upgrade(args, own) {
  const flags = readFlags(args);
  if (flags.continue) return finish();
  const { templates, undo } = prepareWork();
  try {
    const plan = await planUpgrade(templates, path.resolve("."), { ...flags, own });
    if (!plan) return console.log("There is nothing new in the template.");
    const { template, writes, conflicts, notes, steps } = plan;
    if (flags["dry-run"]) {
      const verb = (file, entry) => (entry ? (existsSync(file) ? "change" : "add   ") : "delete");
      printList(
        `Upgrading to ${template.version} would:`,
        [...writes].map(([file, entry]) => `${verb(file, entry)} ${file}`),
      );
      printList("To check:", notes);
      printList("It would conflict in:", conflicts);
      printSteps(steps);
      return console.log("\nThis was a dry run, and nothing was changed.");
    }
    await apply(plan, undo);
    console.log(`Files changed: ${writes.size}`);
    if (conflicts.length === 0) return printEnd(plan);
    writeFileSync(stateFile(), JSON.stringify({ template, conflicts, notes, steps }));
    stopAt(conflicts);
  } catch (cause) {
    throw new Error(`${cause.message}\nNothing was changed.`, { cause });
  }
}
