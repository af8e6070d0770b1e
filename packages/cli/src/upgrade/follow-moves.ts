// Makes the template's moves and renames in the project and in its base, so that edits merge at the new place.
import path from "node:path";
import { cutNode, findSetting } from "../project/source.ts";
import { edit, textOf, type Tree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { type ExportMove, mayStillUse, moveExport } from "./exports.ts";
import { findMoves } from "./find-moves.ts";
import { isPackage, isSource, listsRoutes, moveImports } from "./imports.ts";
import { isEdited } from "./merge-files.ts";
import type { Move } from "./moves.ts";

const CONFIG = "cruz.config.ts";

type Place = Pick<ExportMove, "to" | "name">;

/** `target` and the files that might name it, so that only those are parsed. */
function findSources(tree: Tree, target: string): string[] {
  const { dir, name } = path.posix.parse(target);
  const hints = [name, ...(name === "index" ? [path.posix.basename(dir)] : [])];
  const mayName = (file: string) =>
    hints.some((it) => tree.get(file)?.bytes.includes(listsRoutes(file) ? it : `/${it}`));
  return [...tree.keys()].filter((file) => isSource(file) && (file === target || mayName(file)));
}

function isExported(tree: Tree, file: string, name: string): boolean {
  return new RegExp(
    `^export (\\w+\\*? )+${name}\\b|^export (type )?\\{[^}]*\\b${name}\\b(?! as )`,
    "m",
  ).test(textOf(tree, file));
}

function followExport({ project, notes }: Plan, base: Tree, move: ExportMove): void {
  const { from, to, old, name } = move;
  for (const tree of [base, project])
    for (const file of findSources(tree, from))
      edit(tree, file, (text) => (text.includes(old) ? moveExport(text, file, move) : text));
  for (const file of findSources(project, from))
    if (isEdited(base, project, file) && mayStillUse(textOf(project, file), file, move))
      notes.push(`${file} takes all of ${from}, whose ${old} is now ${name} in ${to}.`);
}

function followFile({ project, notes }: Plan, base: Tree, from: string, to: string): void {
  // A file of the owner's at `to` is another one, so the merge reports both.
  if (project.has(to) && !base.has(to)) return;
  // A file that went into a package or into another file is left for the merge, which reports an edit to it.
  const stays = isPackage(to) || base.has(to);
  if (!stays && !project.has(from))
    notes.push(`The template moved ${from}, which you deleted, to ${to}.`);
  else if (!stays && isEdited(base, project, from))
    notes.push(`The template moved ${from} to ${to}, and your edits moved with it.`);
  for (const tree of [base, project]) {
    for (const file of findSources(tree, from))
      if (!stays || file !== from) edit(tree, file, (text) => moveImports(text, file, from, to));
    const entry = tree.get(from);
    if (entry && !stays) tree.set(to, entry).delete(from);
  }
}

/** Where the entries of `table` take the export `name` of the file `to`. */
export function trace(table: Move[], next: Tree, { to, name }: Place): Place {
  for (const move of table) {
    if (move.from !== to) continue;
    const renamed = move.names?.[name];
    if (move.names ? renamed && !isExported(next, to, name) : !next.has(to))
      [to, name] = [move.to ?? to, renamed ?? name];
  }
  return { to, name };
}

/** Changes `base` and the plan's project. */
export function followMoves(plan: Plan, base: Tree, next: Tree, table: Move[]): void {
  for (const [at, { from, to = from, names }] of table.entries()) {
    // `base` does not have an export at its new place, so later entries would pass it by.
    const later = to === from ? [] : table.slice(at + 1);
    for (const [old, name] of Object.entries(names ?? {}))
      if (isExported(base, from, old) && !isExported(next, from, old))
        followExport(plan, base, { from, old, ...trace(later, next, { to, name }) });
    if (!names && base.has(from) && !next.has(from)) followFile(plan, base, from, to);
  }
  // For what the table does not list.
  for (const [from, to] of findMoves(base, next)) followFile(plan, base, from, to);
}

/** The app and every command would stop at a setting that the template no longer knows. */
export function removeSettings({ project, notes }: Plan, table: Record<string, string>): void {
  for (const [setting, reason] of Object.entries(table))
    edit(project, CONFIG, (text) => {
      const key = setting.split(".").at(-1) ?? setting;
      if (!text.includes(key)) return text;
      const found = findSetting(text, setting);
      const action = found ? "so it was taken out of" : "so take it out of";
      notes.push(`The setting ${setting} is gone, ${action} ${CONFIG}. ${reason}`);
      return found ? cutNode(text, found) : text;
    });
}
