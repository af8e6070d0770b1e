import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { type Entry, filesIn, type Tree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { settleNeighbours } from "./merge-lines.ts";

const MERGED_APART = /^(drizzle\/|package(-lock)?\.json$)/;
// npm packs none of these, so a tarball that lacks one has not deleted it.
const UNPACKED = /^(\.npmrc|\.gitignore)$/;

const isBinary = (entry?: Entry) => !!entry?.bytes.includes(0);

/** latin1 keeps every byte, whatever the file's encoding. */
function contentOf(entry?: Entry): string | undefined {
  return isBinary(entry)
    ? entry?.bytes.toString("hex")
    : entry?.bytes.toString("latin1").replaceAll("\r\n", "\n");
}

export function isEdited(base: Tree, mine: Tree, file: string): boolean {
  return contentOf(base.get(file)) !== contentOf(mine.get(file));
}

function mergeText(
  scratch: string,
  texts: string[],
  keepsBoth: boolean,
): { text: string; hasConflict?: boolean } {
  const files = ["yours", "base", "template"];
  files.forEach((file, index) =>
    writeFileSync(path.join(scratch, file), texts[index] ?? "", "latin1"),
  );
  const options = { cwd: scratch, encoding: "latin1", maxBuffer: 2 ** 28 } as const;
  const { status, stdout, stderr } = spawnSync(
    "git",
    ["merge-file", "--stdout", "--diff3", ...files],
    options,
  );
  // The status is the number of conflicts, up to 127.
  if (status === null || status > 127) throw new Error(`git merge-file failed: ${stderr}`);
  return status === 0 ? { text: stdout } : settleNeighbours(stdout, texts[0] ?? "", keepsBoth);
}

/** A three-way merge of each file that the template changed. With `keepsBoth`, lines that both sides added stay. */
export function mergeFiles(
  plan: Plan,
  base: Tree,
  next: Tree,
  scratch: string,
  { keepsBoth = false } = {},
): void {
  const { project, notes } = plan;
  const mine = new Map(project);
  function isInDeletedFolder(file: string): boolean {
    const folder = path.posix.dirname(file);
    if (folder === ".") return false;
    return (
      (filesIn(base, folder).length > 0 && filesIn(mine, folder).length === 0) ||
      isInDeletedFolder(folder)
    );
  }

  for (const file of new Set([...base.keys(), ...next.keys()])) {
    const [before, own, after] = [base, mine, next].map((tree) => contentOf(tree.get(file)));
    const offered = next.get(file);
    if (MERGED_APART.test(file) || before === after || own === after) continue;
    if (own === undefined) {
      if (isInDeletedFolder(file) || !offered) continue;
      if (before === undefined) project.set(file, offered);
      else notes.push(`${file} stays deleted, though the template changed it.`);
    } else if (!offered) {
      if (own !== before)
        notes.push(`${file} stays, since you changed it. The template deleted it.`);
      else if (!UNPACKED.test(file)) project.delete(file);
    } else if (isBinary(mine.get(file)) || isBinary(offered)) {
      if (own === before) project.set(file, offered);
      else notes.push(`${file} stays as you have it, though the template changed it.`);
    } else {
      const texts = [own, before ?? "", after ?? ""];
      const { text = "", hasConflict } =
        own === before
          ? { text: after, hasConflict: false }
          : mergeText(scratch, texts, (keepsBoth || file === ".gitignore") && before !== undefined);
      const lineEnd = mine.get(file)?.bytes.includes("\r\n") ? "\r\n" : "\n";
      project.set(file, {
        ...offered,
        bytes: Buffer.from(text.replaceAll("\n", lineEnd), "latin1"),
      });
      if (hasConflict) plan.conflicts.push(file);
    }
  }
}
