import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";

const HEADER = "old_id,new_id,email\n";

/** An apostrophe stops a spreadsheet from running a cell as a formula. */
function toCell(text: string): string {
  const safe = /^[\s=+@-]/.test(text) ? `'${text}` : text;
  return /[",;\s]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Starts the file of `--map`, and gives a function that adds rows. */
export function startMap(file: string): (rows: string[][]) => void {
  if (existsSync(file) && !readFileSync(file, "utf8").startsWith(HEADER))
    throw new Error(`${file} exists, and is no map. Name another file for --map.`);
  // A map may be from other files, so it is added to.
  if (!existsSync(file)) writeFileSync(file, HEADER);
  const known = new Set(readFileSync(file, "utf8").split("\n"));
  return (rows) => {
    const lines = rows.map((row) => row.map(toCell).join()).filter((line) => !known.has(line));
    appendFileSync(file, lines.map((line) => `${line}\n`).join(""));
  };
}
