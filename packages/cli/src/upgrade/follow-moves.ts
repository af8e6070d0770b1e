// Makes the template's moves and renames in the project and in its base, so that edits merge at the new place.
import path from "node:path";
import { edit, textOf, type Tree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { findMoves } from "./find-moves.ts";
import { isPackage, isSource, moveExport, moveImports } from "./imports.ts";
import { isEdited } from "./merge-files.ts";
import type { Move } from "./moves.ts";

/** Only the files that might name `target` are parsed. */
function editSources(
  tree: Tree,
  target: string,
  change: (text: string, file: string) => string,
): void {
  const hint = path.posix.basename(target);
  for (const file of [...tree.keys()].filter(isSource))
    if (file === target || textOf(tree, file).includes(hint))
      edit(tree, file, (text) => change(text, file));
}

function moveFile(tree: Tree, from: string, to: string): void {
  // A file that went into a package is left for the merge, which reports an edit to it.
  editSources(tree, from, (text, file) =>
    file === from && isPackage(to)
      ? text
      : moveImports(text, file, (it) => (it === from ? to : undefined)),
  );
  const entry = tree.get(from);
  if (entry && !isPackage(to)) tree.set(to, entry).delete(from);
}

function isExported(tree: Tree, file: string, name: string): boolean {
  return new RegExp(
    `^export (\\w+\\*? )+${name}\\b|^export (type )?\\{[^}]*\\b${name}\\b`,
    "m",
  ).test(textOf(tree, file));
}

/** Changes `base` and the plan's project. */
export function followMoves(plan: Plan, base: Tree, next: Tree, table: Move[]): void {
  const { project, notes } = plan;
  function follow({ from, to = from, names }: Move): void {
    for (const [old, name] of Object.entries(names ?? {}))
      if (isExported(base, from, old) && !isExported(next, from, old))
        for (const tree of [base, project])
          editSources(tree, from, (text, file) => moveExport(text, file, { from, to, old, name }));
    if (names || !base.has(from) || next.has(from)) return;
    // A file of the owner's at `to` is another one, so the merge reports both.
    if (project.has(to) && !base.has(to)) return;
    if (!project.has(from) && !isPackage(to))
      notes.push(`The template moved ${from}, which you deleted, to ${to}.`);
    else if (!isPackage(to) && isEdited(base, project, from))
      notes.push(`The template moved ${from} to ${to}, and your edits moved with it.`);
    for (const tree of [base, project]) moveFile(tree, from, to);
  }
  for (const move of table) follow(move);
  // For what the table does not list.
  for (const [from, to] of findMoves(base, next)) follow({ from, to });
}
