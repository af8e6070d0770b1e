// Keeps the imports and list items that an owner added, among lines that the template has rewritten.

/** A conflict's lines, with the text that each side has around them. */
export interface Hunk {
  base: string[];
  mine: string[];
  theirs: string[];
  beforeMine: string[];
  beforeTheirs: string[];
  after: string;
}

const IMPORTS = /^((\/\/.*\n|\n)*import [^;]*;.*\n)+\n*$/;
const ITEMS = /^\s*[ \t]\S[^]*,( *\/\/.*)?\n\s*$/;

const indentOf = (line: string) => line.search(/\S/);
/** An item's key, or a route's path. */
const keyOf = (line: string) => /^ *[\w"'].*?(?=: |,)/.exec(line)?.[0];

/** The lines of `before` that enclose a line with that indent, innermost first. */
function findParents(before: string[], indent: number): string[] {
  const line = before.findLast((it) => indentOf(it) >= 0 && indentOf(it) < indent);
  if (!line) return [];
  return [line, ...findParents(before.slice(0, before.lastIndexOf(line)), indentOf(line))];
}

/** What `mine` put in before each line of `base` and after the last, if it did nothing else. */
function findAdded({ base, mine }: Hunk): string[][] | undefined {
  const added: string[][] = [[]];
  for (const line of mine)
    if (line === base[added.length - 1]) added.push([]);
    else added.at(-1)?.push(line);
  return added.length > base.length ? added : undefined;
}

/** Where in `theirs` a run goes that the owner put in before the line `at` of `base`. */
function findPlace(hunk: Hunk, run: string[], at: number, before: string[]): number | undefined {
  const { base, theirs, beforeTheirs, after } = hunk;
  const text = run.join("");
  const indent = indentOf(run.find((it) => it.trim()) ?? "");
  const parents = findParents([...hunk.beforeMine, ...before], indent);
  const isTaken = (line: string) =>
    indentOf(line) === indent && !!keyOf(line) && theirs.some((it) => keyOf(it) === keyOf(line));
  const isItem =
    ITEMS.test(text) &&
    run.every((it) => !it.trim() || indentOf(it) >= indent) &&
    /[[{]\n/.test(parents[0] ?? "") &&
    !run.some(isTaken);
  if (!isItem && !IMPORTS.test(text)) return undefined;

  // An item whose list has gone would otherwise join another, as a page might leave its guarded layout.
  function fits(place: number): boolean {
    const next = /^.*\S.*/m.exec(theirs.slice(place).join("") + after)?.[0] ?? "";
    const isInsideItem = indentOf(next) > indent || next.search(/[\])}]/) === indent;
    const now = findParents([...beforeTheirs, ...theirs.slice(0, place)], indent);
    return !isInsideItem && now.join() === parents.join();
  }
  const places = base.map((it) => theirs.indexOf(it));
  const previous = places[at - 1] ?? -1;
  // Straight after the line that it followed, or else before the next one that stays.
  const beside = previous >= 0 || (at === 0 && base.length > 0) ? [previous + 1] : [];
  const lineForLine = base.length === theirs.length ? [at] : [];
  return [
    ...lineForLine,
    ...beside,
    ...places.slice(at).filter((it) => it >= 0),
    theirs.length,
  ].find(fits);
}

export function addsItems(hunk: Hunk): boolean {
  return !!findAdded(hunk)?.some((run) => ITEMS.test(run.join("")));
}

/** The template's lines with the owner's additions. Undefined if the owner changed or deleted a line. */
export function keepAddedItems(hunk: Hunk): string | undefined {
  const added = findAdded(hunk);
  if (!added) return undefined;
  const inserted: string[] = [];
  const before: string[] = [];
  for (const [at, run] of added.entries()) {
    if (run.length > 0 && !`\n${hunk.theirs.join("")}`.includes(`\n${run.join("")}`)) {
      const place = findPlace(hunk, run, at, before);
      if (place === undefined) return undefined;
      inserted[place] = (inserted[place] ?? "") + run.join("");
    }
    before.push(...run, hunk.base[at] ?? "");
  }
  return [...hunk.theirs, ""].map((line, at) => (inserted[at] ?? "") + line).join("");
}
