// Adds to this repository what its package needs: the built commands, and the files that npm leaves out.
import { cpSync } from "node:fs";
import { bundle } from "../../packages/cli/src/project/bundle.ts";
import { BUNDLE } from "../../packages/cli/src/project/tree.ts";

for (const name of [
  ".gitignore",
  ".npmrc",
  "bench/.npmrc",
  "packages/cli/.gitignore",
  "package-lock.json",
])
  cpSync(name, `scripts/template/stash/_${name}`);
await bundle(".", BUNDLE);
