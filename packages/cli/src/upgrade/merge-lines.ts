import { addsItems, keepAddedItems } from "./merge-items.ts";

const CONFLICT = /^<{7} yours\n([^]*?)^\|{7} base\n([^]*?)^={7}\n([^]*?)^>{7} template\n/gm;
const linesOf = (text: string): string[] => text.match(/.*\n/g) ?? [];

/** A side's edits to `base`: what replaces each line, and what it put in before each. */
function findEdits(
  base: string[],
  side: string[],
): { lines: string[]; added: string[] } | undefined {
  if (base.length === side.length) {
    const wereMoved = side.some((line, at) => line !== base[at] && base.includes(line));
    return wereMoved ? undefined : { lines: side, added: [] };
  }
  // One run of lines was added, changed or deleted, between lines that are the same.
  let [start, end] = [0, 0];
  while (start < Math.min(base.length, side.length) && base[start] === side[start]) start += 1;
  while (
    end < Math.min(base.length, side.length) - start &&
    base.at(-1 - end) === side.at(-1 - end)
  )
    end += 1;
  const run = side.slice(start, side.length - end).join("");
  const lines = base.map((line, at) =>
    at < start || at >= base.length - end ? line : at === start ? run : "",
  );
  return {
    lines,
    added: start === base.length - end ? Object.assign([] as string[], { [start]: run }) : [],
  };
}

function resolve(base: string[], mine: string[], theirs: string[]): string | undefined {
  const [own, next] = [findEdits(base, mine), findEdits(base, theirs)];
  if (!own || !next || (own.added.length > 0 && own.added.length === next.added.length))
    return undefined;
  const merged = [];
  for (const [at, line = ""] of [...base, undefined].entries()) {
    const [a = "", b = ""] = [own.lines[at], next.lines[at]];
    if (a !== line && b !== line && a !== b) return undefined;
    // What one side added has no certain place among lines that the other has rewritten as a whole.
    if (line && ((own.added[at] && b === "") || (next.added[at] && a === ""))) return undefined;
    merged.push(own.added[at] ?? "", next.added[at] ?? "", a === line ? b : a);
  }
  return merged.join("");
}

/** Both sides added lines at one place. Imports are kept in order. */
function keepBoth(mine: string, theirs: string): string {
  const lines = [...new Set([...linesOf(mine), ...linesOf(theirs)])];
  const sourceOf = (line: string) => /^import .* from "(.*)";/.exec(line)?.[1] ?? "";
  if (!lines.every(sourceOf)) return theirs + mine;
  return lines.toSorted((a, b) => sourceOf(a).localeCompare(sourceOf(b), "en")).join("");
}

/** git calls it a conflict when the two sides changed lines that only touch. This settles those.
 * `own` is the owner's file. With `keepsBoth`, it also settles lines that both added at one place. */
export function settleNeighbours(
  diff3: string,
  own: string,
  keepsBoth = false,
): { text: string; hasConflict: boolean } {
  let hasConflict = false;
  let ownAt = 0;
  function settle(all: string, mine: string, base: string, theirs: string, at: number): string {
    ownAt = own.indexOf(mine, ownAt);
    const hunk = {
      base: linesOf(base),
      mine: linesOf(mine),
      theirs: linesOf(theirs),
      beforeMine: linesOf(own.slice(0, ownAt)),
      beforeTheirs: linesOf(diff3.slice(0, at).replace(CONFLICT, "$3")),
      after: diff3.slice(at + all.length).replace(CONFLICT, "$3"),
    };
    // `resolve` knows nothing of nesting, so it could put an item in another list.
    const byLine = addsItems(hunk) ? undefined : resolve(hunk.base, hunk.mine, hunk.theirs);
    const settled = keepsBoth && !base ? keepBoth(mine, theirs) : (byLine ?? keepAddedItems(hunk));
    hasConflict ||= settled === undefined;
    return settled ?? `<<<<<<< yours\n${mine}=======\n${theirs}>>>>>>> template\n`;
  }
  const text = diff3.replace(CONFLICT, settle);
  return { text, hasConflict: hasConflict || /^<{7} yours$/m.test(text) };
}
