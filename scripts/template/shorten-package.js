// Creating a project needs no dependency, so the packed package.json has none for npx to install.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { FULL_PACKAGE, parseJson, toJsonFile, writeFile } from "../upgrade/tree.js";

function replacePackage(bytes) {
  writeFileSync("package.json.new", bytes);
  renameSync("package.json.new", "package.json");
}

const bytes = readFileSync("package.json");
const { dependencies, ...rest } = parseJson(bytes);
if (process.argv[2] === "undo") {
  replacePackage(readFileSync(FULL_PACKAGE));
  rmSync(FULL_PACKAGE);
} else if (dependencies) {
  writeFile(".", FULL_PACKAGE, { bytes });
  replacePackage(
    toJsonFile({ ...rest, devDependencies: { ...dependencies, ...rest.devDependencies } }).bytes,
  );
}
