import { globSync, readFileSync } from "node:fs";

export const read = (file: string) => readFileSync(file, "utf8");

export const PAGES = globSync(["{README,AGENTS,CHANGELOG,SECURITY}.md", "docs/**/*.md"]).toSorted();

/** Keeps the line breaks, so that a failure can name its line. */
export const blank = (text: string) => text.replace(/[^\n]/g, " ");

export const lineAt = (text: string, index: number) => text.slice(0, index).split("\n").length;

export function withoutBlocks(text: string): string {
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
export function rowsOf(files: string[], header: RegExp): string[][] {
  return files
    .flatMap((file) => withoutBlocks(read(file)).match(/(^\|.*\n)+/gm) ?? [])
    .map((table) => table.trim().split("\n").map(cellsOf))
    .filter(([head]) => header.test(head.join("|")))
    .flatMap((rows) => rows.slice(2));
}
