// Writes a command's changes to the project: all of them, or none.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { LOCK, refreshLock } from "../project/lock-file.ts";
import { findTarball } from "../project/own-package.ts";
import { diffTrees, readEntry, type Tree, type Writes, writeTree } from "../project/tree.ts";

const FORMATTER = "node_modules/oxfmt/bin/oxfmt";

/** The project as a command would leave it, and what its owner must look at. */
export interface Plan {
  project: Tree;
  conflicts: string[];
  notes: string[];
}

export function printList(title: string, items: string[]): void {
  if (items.length > 0) console.log(`\n${title}\n  ${items.join("\n  ")}`);
}

export function format(files: string[]): void {
  if (files.length > 0 && existsSync(FORMATTER)) spawnSync(process.execPath, [FORMATTER, ...files]);
}

/** Ends on Ctrl-C in the ordinary way, so that what waits for `exit` runs. */
export function exitOnSignals(): void {
  // Not `once`: one Ctrl-C comes again from each process above, and must not cut the undoing short.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(130));
}

/** If it fails or is interrupted, the files go back to what they were. */
export async function applyChanges(writes: Writes): Promise<void> {
  const read = (file: string) => (existsSync(file) ? readEntry(file) : undefined);
  const old = new Map([...writes.keys(), LOCK].map((file) => [file, read(file)]));
  const npm = new AbortController();
  function undo(): void {
    npm.abort();
    writeTree(".", old);
  }
  exitOnSignals();
  process.on("exit", undo);
  writeTree(".", writes);
  if (writes.has("package.json") || writes.has(LOCK)) await refreshLock(".", npm.signal);
  // Lets a signal that came during the writes be handled.
  await setTimeout(10);
  process.off("exit", undo);
}

/** Throws if the plan would write over a file that git ignores, since git could not bring it back. */
export function findWrites(mine: Tree, { project }: Plan): Writes {
  const writes = diffTrees(mine, project);
  // Undoing the upgrade from version 0.3.0 leaves our own tarball, which that version's .gitignore hides.
  const ignored = [...writes.keys()].find(
    (file) => !mine.has(file) && existsSync(file) && file !== findTarball(project),
  );
  if (ignored)
    throw new Error(`The template adds ${ignored}, and you have one that git ignores. Move yours.`);
  return writes;
}

export async function applyPlan(mine: Tree, plan: Plan): Promise<Writes> {
  const writes = findWrites(mine, plan);
  await applyChanges(writes);
  // The formatter would change a file's line endings.
  const isMerged = (file: string) =>
    /\.tsx?$/.test(file) &&
    writes.get(file)?.bytes.includes("\r\n") === false &&
    !plan.conflicts.includes(file);
  format([...writes.keys()].filter(isMerged));
  return writes;
}

export function changingNothing<T>(work: Promise<T>): Promise<T> {
  return work.catch((cause: Error) => {
    throw new Error(`${cause.message}\nNothing was changed.`, { cause });
  });
}
