import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { findMoves } from "./find-moves.js";
import { settleNeighbours } from "./merge-lines.js";

const MERGED_APART = /^(drizzle\/|package(-lock)?\.json$)/;
// npm packs none of these, so a tarball that lacks one has not deleted it.
const UNPACKED = /(\.npmrc|\.gitignore|package-lock\.json)$/;

const isBinary = (entry) => entry?.bytes.includes(0);
// latin1 keeps every byte, whatever the file's encoding.
const textOf = (entry) =>
  isBinary(entry)
    ? entry.bytes.toString("hex")
    : entry?.bytes.toString("latin1").replaceAll("\r\n", "\n");

function mergeText(scratch, texts, keepsBoth) {
  const files = ["yours", "base", "template"];
  files.forEach((file, index) =>
    writeFileSync(path.join(scratch, file), texts[index] ?? "", "latin1"),
  );
  const options = { cwd: scratch, encoding: "latin1", maxBuffer: 2 ** 28 };
  const { status, stdout, stderr } = spawnSync(
    "git",
    ["merge-file", "--stdout", "--diff3", ...files],
    options,
  );
  // The status is the number of conflicts, up to 127.
  if (status === null || status > 127) throw new Error(`git merge-file failed: ${stderr}`);
  return status === 0 ? { text: stdout } : settleNeighbours(stdout, keepsBoth);
}

/** Gives the base and the owner's tree with the template's moves made, so that edits merge at the new path. */
function followMoves(plan, trees) {
  const [base, mine] = trees.slice(0, 2).map((tree) => new Map(tree));
  const next = trees[2];
  const isSkipped = (file) => MERGED_APART.test(file) || UNPACKED.test(file);
  for (const [from, to] of findMoves(base, next, isSkipped)) {
    const own = mine.get(from);
    // An unedited file is simply deleted and added, and a file of the owner's at `to` is another one.
    if (own && (mine.has(to) || textOf(own) === textOf(base.get(from)))) continue;
    base.set(to, base.get(from)).delete(from);
    if (!own) {
      if (!mine.has(to))
        plan.notes.push(`The template moved ${from}, which you deleted, to ${to}.`);
      continue;
    }
    mine.set(to, own).delete(from);
    plan.writes.set(from, undefined).set(to, { ...next.get(to), bytes: own.bytes });
    plan.notes.push(
      `The template moved ${from} to ${to}, and your edits moved with it. Check your imports.`,
    );
  }
  return [base, mine, next];
}

/** A three-way merge of each file that the template changed. */
export function mergeFiles(plan, trees, scratch, { keepsBoth = false } = {}) {
  const [base, mine, next] = followMoves(plan, trees);
  const hasFolder = (tree, folder) =>
    [...tree.keys()].some((file) => file.startsWith(`${folder}/`));
  const isInDeletedFolder = (file) => {
    const folder = path.posix.dirname(file);
    return (
      folder !== "." &&
      ((hasFolder(trees[0], folder) && !hasFolder(trees[1], folder)) || isInDeletedFolder(folder))
    );
  };

  for (const file of new Set([...base.keys(), ...next.keys()])) {
    const [before, own, after] = [base, mine, next].map((tree) => textOf(tree.get(file)));
    if (MERGED_APART.test(file) || before === after || own === after) continue;
    if (own === undefined && before !== undefined) {
      if (!isInDeletedFolder(file))
        plan.notes.push(`${file} stays deleted, though the template changed it.`);
    } else if (own === undefined) {
      if (!isInDeletedFolder(file)) plan.writes.set(file, next.get(file));
    } else if (after === undefined) {
      if (own !== before)
        plan.notes.push(`${file} stays, since you changed it. The template deleted it.`);
      else if (!UNPACKED.test(file)) plan.writes.set(file, undefined);
    } else if (isBinary(mine.get(file)) || isBinary(next.get(file))) {
      if (own === before) plan.writes.set(file, next.get(file));
      else plan.notes.push(`${file} stays as you have it, though the template changed it.`);
    } else {
      const { text, hasConflict } =
        own === before
          ? { text: after }
          : mergeText(scratch, [own, before, after], keepsBoth && before !== undefined);
      const lineEnd = mine.get(file).bytes.includes("\r\n") ? "\r\n" : "\n";
      plan.writes.set(file, {
        ...next.get(file),
        bytes: Buffer.from(text.replaceAll("\n", lineEnd), "latin1"),
      });
      if (hasConflict) plan.conflicts.push(file);
    }
  }
}
