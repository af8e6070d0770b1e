// Plain JavaScript, like `npm run upgrade`, whose merge it uses.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline/promises";
import { parseArgs } from "node:util";
import {
  describeFeatures,
  featuresIn,
  findFeatures,
  switchOn,
  withRequired,
} from "./lib/choose-features.js";
import { readArguments } from "./lib/package-manager.js";
import { apply, prepareWork, printList } from "./upgrade/command.js";
import { TAKE_BACK } from "./upgrade/git.js";
import { findCloneOrigin } from "./upgrade/origin.js";
import { planAddition } from "./upgrade/plan-addition.js";
import { findOwnVersion, hasFolder, readProject, requireNothingIgnored } from "./upgrade/plan.js";
import { jsonOf } from "./upgrade/tree.js";

const USAGE = "Usage: npm run feature:add -- NAME... [--keep-conflicts] [--from COMMIT or TARBALL]";
const FORMATTER = "node_modules/oxfmt/bin/oxfmt";
const namesOf = (features) => features.map((it) => it.name).join(" ");

async function confirmRequired(named, missing) {
  const need = `${namesOf(named)} also needs ${namesOf(missing)}.`;
  if (process.stdin.isTTY) {
    const terminal = createInterface({ input: process.stdin, output: process.stdout });
    const answer = await terminal
      .question(`${need} Add that too? (y/N) `)
      .finally(() => terminal.close());
    if (/^y/i.test(answer.trim())) return;
  }
  throw new Error(`${need} Run: npm run feature:add -- ${namesOf([...missing, ...named])}`);
}

async function add() {
  const { values, positionals } = parseArgs({
    args: readArguments(),
    allowPositionals: true,
    options: { "keep-conflicts": { type: "boolean" }, from: { type: "string" } },
  });
  const { templates, undo } = prepareWork();
  const mine = readProject(process.cwd());
  const record = jsonOf(mine, "package.json").template ?? findCloneOrigin(".");
  const { tree } = await findOwnVersion(templates, process.cwd(), record, values);
  const all = featuresIn(tree);
  const isAbsent = (it) => !hasFolder(mine, it.folder);
  const named = findFeatures(all, positionals.flatMap((it) => it.split(",")).filter(Boolean));
  if (named.length === 0)
    return console.log(
      `${USAGE}\nYou can add:\n${describeFeatures(all.filter(isAbsent)) || "  Nothing: you have them all."}`,
    );
  // A plain clone has the code of an opt-in feature, and adding it there switches it on.
  const config = String(mine.get("cruz.config.ts")?.bytes);
  const isOff = (it) => it.optIn && switchOn(config, it.name) !== config;
  const features = withRequired(all, named).filter((it) => isAbsent(it) || isOff(it));
  if (features.length === 0) throw new Error(`This project has ${namesOf(named)} already.`);
  const missing = features.filter((it) => !named.includes(it));
  if (missing.length > 0) await confirmRequired(named, missing);

  const plan = await planAddition(templates, tree, mine, features);
  requireNothingIgnored(plan, mine, process.cwd());
  if (plan.conflicts.length > 0 && !values["keep-conflicts"])
    throw new Error(
      `Your own code is where its code must go, in:\n  ${plan.conflicts.join("\n  ")}\nTo resolve that by hand, add --keep-conflicts.`,
    );
  await apply(plan, undo);
  const code = [...plan.writes.keys()].filter(
    (file) => mine.has(file) && file.endsWith(".ts") && existsSync(file),
  );
  if (code.length > 0 && existsSync(FORMATTER)) spawnSync(process.execPath, [FORMATTER, ...code]);

  printList("To check:", plan.notes);
  printList("Resolve the conflict markers in:", plan.conflicts);
  printList(
    "Read:",
    features.map((it) => it.doc),
  );
  console.log(`\nAdded ${namesOf(features)}. Review that, or undo it with: ${TAKE_BACK}`);
  console.log("`npm start` installs any new packages, and applies any new migration.");
  console.log("Then run `npm run check` before you commit. It finds names that clash with yours.");
}

await add().catch((error) => {
  console.error(`${error.message}\nNothing was changed.`);
  process.exitCode = 1;
});
