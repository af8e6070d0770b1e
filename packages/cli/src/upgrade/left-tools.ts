// What becomes of an owner's work on the tools, which left the project in version 0.4.0.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { packageOf, toFile, textOf, type Tree, writeTree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { isSource, listImports } from "./imports.ts";
import { isEdited } from "./merge-files.ts";

const PATCHES = "docs/your-tool-edits";

/** An edited tool could not compile without the others. So it goes, and the edit stays as a patch. */
export function saveToolEdits(
  { project, notes }: Plan,
  base: Tree,
  next: Tree,
  scratch: string,
): void {
  for (const [file, entry] of base) {
    const hasLeft = /^(scripts|bench)\//.test(file) && !next.has(file);
    if (!hasLeft || !project.has(file) || !isEdited(base, project, file)) continue;
    writeTree(
      scratch,
      new Map([
        [`a/${file}`, entry],
        [`b/${file}`, project.get(file)],
      ]),
    );
    const flags = [
      "--no-index",
      "--no-prefix",
      "--no-color",
      "--no-ext-diff",
      "--binary",
      "--ignore-cr-at-eol",
    ];
    const { stdout } = spawnSync("git", ["diff", ...flags, `a/${file}`, `b/${file}`], {
      cwd: scratch,
      encoding: "utf8",
    });
    const patch = `${PATCHES}/${file.replaceAll("/", "-")}.patch`;
    project.set(patch, toFile(stdout)).set(file, entry);
    notes.push(
      `You had edited ${file}, which has left the project for the package \`cruz\`. Your edit no longer applies, and is saved in ${patch}.`,
    );
  }
}

/** Names the owner's imports and npm scripts that need a file which the upgrade removes. */
export function reportLostImports({ project, conflicts, notes }: Plan, mine: Tree): void {
  const gone = [...mine.keys()].filter((it) => !project.has(it));
  for (const file of [...project.keys()].filter((it) => isSource(it) && !conflicts.includes(it))) {
    const text = textOf(project, file);
    if (!gone.some((it) => text.includes(`/${path.posix.parse(it).name}`))) continue;
    for (const target of listImports(text, file).filter((it) => gone.includes(it)))
      notes.push(`${file} imports ${target}, which the template no longer has.`);
  }
  for (const [name, script] of Object.entries(packageOf(project).scripts)) {
    // A name of one word, such as `deploy`, is a command of `cruz` too.
    const words = script
      .replace(/scripts\/run\.js (\w+-[\w-]+)/g, "scripts/$1.ts")
      .split(/[\s;&|]+/);
    for (const target of gone.filter((it) => words.includes(it)))
      notes.push(
        `Your npm script ${name} runs ${target}, which the template no longer has. Use one of the other npm scripts there.`,
      );
  }
}
