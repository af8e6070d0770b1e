#!/usr/bin/env node
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { readProjectName, renameProject } from "../lib/rename-project.js";

const template = path.join(import.meta.dirname, "../..");
const stash = path.join(import.meta.dirname, "stash");
// In a package there are none of these. In a checkout they are its owner's alone.
const LOCAL =
  /^(node_modules|build|test-results|\.(git|npmignore|wrangler|react-router)|\.(dev\.vars|prod\.vars|env).*)$/;

function create(folder) {
  if (!folder || folder.startsWith("-"))
    throw new Error("Name a folder for the project, such as my-app.");
  const target = path.resolve(folder);
  const name = readProjectName(path.basename(target));
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new Error(`${folder} is not an empty folder. Choose another name.`);
  }
  if (!existsSync(stash))
    throw new Error("This package has no lock file: it was packed with --ignore-scripts.");

  cpSync(template, target, { recursive: true, filter: (file) => !LOCAL.test(path.basename(file)) });
  for (const file of readdirSync(stash))
    cpSync(path.join(stash, file), path.join(target, file.slice(1)));
  renameProject(target, name);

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
  create(process.argv[2]);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
