// Creating a project needs no dependency, so the packed package.json has none for npx to install.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const FULL = "scripts/template/stash/full-package.json";

const text = readFileSync("package.json", "utf8");
const { dependencies, ...rest } = JSON.parse(text.trim());
if (process.argv[2] === "undo") renameSync(FULL, "package.json");
else if (dependencies) {
  const short = { ...rest, devDependencies: { ...dependencies, ...rest.devDependencies } };
  mkdirSync("scripts/template/stash", { recursive: true });
  writeFileSync(FULL, text);
  writeFileSync("package.json.new", `${JSON.stringify(short, null, 2)}\n`);
  renameSync("package.json.new", "package.json");
}
