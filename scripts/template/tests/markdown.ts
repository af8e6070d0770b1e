import { globSync, readFileSync } from "node:fs";

export const read = (file: string) => readFileSync(file, "utf8");

export const PAGES = globSync(["{README,AGENTS,CHANGELOG,SECURITY}.md", "docs/**/*.md"]).toSorted();

/** Keeps the line breaks, so that a failure can name its line. */
export const blank = (text: string) => text.replace(/[^\n]/g, " ");

export const lineAt = (text: string, index: number) => text.slice(0, index).split("\n").length;

function withoutBlocks(text: string): string {
  return text.replace(/^ *(`{3,})[^]*?^ *\1 *$|<!--[^]*?-->/gm, blank);
}

/** Inline code becomes a row of "x", so that the words on its two sides do not run together. */
export function withoutCode(text: string): string {
  return withoutBlocks(text).replace(/(`+)(?:(?!\n\n)[^])+?\1/g, (code) => code.replace(/./g, "x"));
}

export const namesIn = (cell: string) => [...cell.matchAll(/`([^`]+)`/g)].map((it) => it[1]);

const cellsOf = (line: string) =>
  line
    .split(/(?<!\\)\|/)
    .slice(1, -1)
    .map((cell) => cell.trim());

/** The rows of each table whose header matches. The header is its cells, joined by "|". */
export function rowsOf(files: string[], header: RegExp, textOf = read): string[][] {
  return files
    .flatMap((file) => withoutBlocks(textOf(file)).match(/(^\|.*\n)+/gm) ?? [])
    .map((table) => table.trim().split("\n").map(cellsOf))
    .filter(([head]) => header.test(head.join("|")))
    .flatMap((rows) => rows.slice(2));
}

/** A relative link, in text that has no code. */
export const LINK = /(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")(?![a-z]+:)([^\s)"]+)/gm;

/** The anchors that GitHub gives a page. A repeated heading gets -1, -2 and so on. */
export function anchorsOf(markdown: string): string[] {
  const text = withoutBlocks(markdown);
  const anchors = new Set<string>();
  for (const [, heading] of text.matchAll(/^#{1,6} +(.+)/gm)) {
    const slug = heading
      .trim()
      .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
      .toLowerCase()
      .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return [...anchors, ...[...text.matchAll(/<a (?:id|name)="([^"]+)"/g)].map((it) => it[1])];
}
