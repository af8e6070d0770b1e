// Tells the template from its owner's edits, in a plain clone.
import { existsSync } from "node:fs";
import path from "node:path";
import { isDeepStrictEqual as isSame } from "node:util";
import { findCloneOrigin, readSource } from "../upgrade/origin.ts";
import { Templates } from "../upgrade/templates.ts";
import { askGit } from "./git.ts";
import { TEMPLATE } from "./names.ts";
import type { Archive } from "./own-package.ts";
import { noticeOf } from "./render.ts";
import { editPackage, type Origin, packageOf, remove, type Tree } from "./tree.ts";

function findOrigin(): Origin {
  if (!existsSync(".git")) return {};
  const origin = findCloneOrigin(".");
  const log = askGit(".", "reflog", "--all", "--format=%H %gs") ?? "";
  // After a push, the remote has the owner's commits too. Then only what was cloned is the template's.
  if (origin.commit && !/^\w+ update by push$/m.test(log)) return origin;
  const [, commit, url] = /^(\w+) clone: from (.+)$/m.exec(log) ?? [];
  return commit && url ? { source: readSource(url, ".").source, commit } : {};
}

/** The package goes into git, so nothing that git ignores may be in it. */
function withoutIgnored(clone: Tree, scratch: string): Tree {
  askGit(scratch, "init");
  const repository = existsSync(".git") ? [] : [`--git-dir=${path.join(scratch, ".git")}`];
  const flags = ["--others", "--ignored", "--exclude-standard", "--directory"];
  const ignored = askGit(".", ...repository, "ls-files", ...flags)?.split("\n") ?? [];
  const tree = new Map(clone);
  remove(tree, ...ignored.map((it) => it.replace(/\/$/, "")));
  return tree;
}

/** `pristine` is the clone before its owner's edits, as far as git can tell. */
export function findTemplateOfClone(clone: Tree): Archive & { origin: Origin; pristine?: Tree } {
  // A clone that has upgraded records its version.
  const [origin, templates] = [packageOf(clone).template ?? findOrigin(), new Templates()];
  // A repository that was started from a copy has it as its first commit, perhaps with some edits.
  const commit =
    origin.commit ?? (existsSync(".git") && askGit(".", "rev-list", "--max-parents=0", "HEAD"));
  const show = (file: string) => askGit(".", "show", `${commit}:${file}`);
  const isTemplate =
    commit && show("scripts/tools.ts") && show("package.json")?.includes(`"name": "${TEMPLATE}"`);
  const pristine = isTemplate ? templates.fromGit(process.cwd(), commit)?.tree : undefined;
  return {
    tree: pristine ?? withoutIgnored(clone, templates.newFolder()),
    isExact: !!pristine && !!origin.commit,
    origin,
    pristine,
  };
}

/** Gives back what the owner had put where a project drops the template's: in package.json, and as the licence. */
export function keepOwnFields(project: Tree, clone: Tree, pristine: Tree): void {
  const [mine, theirs] = [packageOf(clone), packageOf(pristine)];
  editPackage(project, (it) => {
    for (const key of ["version", "description", "license", "bin"])
      if (!isSame(mine[key], theirs[key])) it[key] = mine[key];
    for (const [key, script] of Object.entries(mine.scripts))
      if (script !== theirs.scripts[key] && !/\b(template|bench)\//.test(script))
        it.scripts[key] = script;
    const workspaces = [mine.workspaces ?? []].flat().filter((one) => one !== "packages/cli");
    if (workspaces.length > 0) it.workspaces = workspaces;
  });
  if (!project.has("NOTICE.md")) project.set("NOTICE.md", noticeOf(pristine));
}
