#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline/promises";
import { parseArgs } from "node:util";
import {
  describeFeatures,
  featuresIn,
  findFeatures,
  switchOn,
  withRequired,
} from "../lib/choose-features.js";
import { readProjectName, renameProject } from "../lib/rename-project.js";
import { upgrade } from "../upgrade/command.js";
import { BASE_ARCHIVE, packTree, readTree, writeFile, writeTree } from "../upgrade/tree.js";
import { findPackageOrigin } from "./package-origin.js";

const template = path.join(import.meta.dirname, "../..");
const tree = readTree(template);
const origin = findPackageOrigin(template);

const USAGE = "Usage: my-app [--features none, all, or a list such as passkeys,organizations]";

async function ask(features) {
  console.log(
    `These features are optional, and you can add or remove any of them later:\n\n${describeFeatures(features)}\n`,
  );
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  try {
    for (;;) {
      const answer = await terminal.question("Which do you want? Type their names, all, or none: ");
      try {
        if (answer.trim()) return readChoice(features, answer);
      } catch (error) {
        console.log(error.message.split("\n")[0].replace(" These exist:", ""));
      }
    }
  } finally {
    terminal.close();
  }
}

function readChoice(features, text) {
  const names = text.split(/[\s,]+/).filter(Boolean);
  if (names.length === 0) throw new Error(`--features is blank.\n${USAGE}`);
  if (/^(all|none)$/i.test(names.join())) return /all/i.test(text) ? features : [];
  const named = findFeatures(features, names);
  const chosen = withRequired(features, named);
  for (const { name } of chosen.filter((it) => !named.includes(it)))
    console.log(`Adding ${name}, which your choice requires.`);
  return chosen;
}

function chooseFeatures(flag) {
  const features = featuresIn(tree);
  if (flag !== undefined) return readChoice(features, flag);
  return process.stdin.isTTY && process.stdout.isTTY
    ? ask(features)
    : features.filter((it) => !it.optIn);
}

function readFlags(args) {
  try {
    const options = { features: { type: "string" } };
    const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
    const [folder, extra] = positionals;
    if (!folder) throw new Error("Name a folder for the project, such as my-app.");
    if (extra) throw new Error(`${extra} is one word too many. Put commas between features.`);
    return { values, folder };
  } catch (error) {
    throw new Error(`${error.message.replace(/ To specify.*/, "")}\n${USAGE}`, { cause: error });
  }
}

async function create(args) {
  if (args.includes("--help") || args.includes("-h"))
    return console.log(`${USAGE}\n\n${describeFeatures(featuresIn(tree))}`);
  const { values, folder } = readFlags(args);
  const target = path.resolve(folder);
  const name = readProjectName(path.basename(target));
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new Error(`${folder} is not an empty folder. Choose another name.`);
  }
  if (!tree.has("package-lock.json"))
    throw new Error("This package has no lock file: it was packed with --ignore-scripts.");

  const chosen = (await chooseFeatures(values.features)).map((it) => it.name);
  console.log(`Creating ${name.title}, with ${chosen.join(", ") || "no optional feature"}…`);
  writeTree(target, tree);
  renameProject(target, name, origin, (feature) => chosen.includes(feature.name));
  const config = path.join(target, "cruz.config.ts");
  const all = featuresIn(tree);
  for (const it of withRequired(all, all).filter((one) => one.optIn && chosen.includes(one.name)))
    writeFileSync(config, switchOn(readFileSync(config, "utf8"), it.name));
  if (!origin.commit) writeFile(target, BASE_ARCHIVE, { bytes: packTree(tree) });

  const git = (...args) => spawnSync("git", args, { cwd: target }).status === 0;
  if (!git("init", "--initial-branch=main"))
    console.log("git is not installed, so there is no repository yet.");
  // This fails where git has no author set, which leaves the first commit to the user.
  else if (git("add", "--all")) git("commit", "--message", "Start from Cruz Starter");
  console.log(
    `Created ${name.title}. Now:\n\n  cd ${/\s/.test(folder) ? `"${folder}"` : folder}\n  npm start\n`,
  );
}

try {
  const args = process.argv.slice(2);
  const others = args.filter((it) => it !== "--upgrade");
  if (others.length < args.length) await upgrade(others, { ...origin, tree });
  else await create(args);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
