// Writes a generator's files: all of them, or none.
import { existsSync, globSync, statSync } from "node:fs";
import { run } from "../lib/cli.ts";
import { diffTrees, readEntry, toFile, type Tree, writeTree } from "../project/tree.ts";

/** The text of each file, by its path. */
export type Files = Record<string, string>;

const write = (file: string, text: string) => writeTree(".", new Map([[file, toFile(text)]]));

function readFiles(paths: string[]): Tree {
  const all = [...paths, ...globSync("drizzle/**").map((it) => it.replaceAll("\\", "/"))];
  const files = all.filter((it) => statSync(it, { throwIfNoEntry: false })?.isFile());
  return new Map(files.map((it) => [it, readEntry(it)]));
}

/** Writes and formats the files, and runs `finish`. If that fails, they and the migrations are put back. */
export async function writeAll(
  created: Files,
  edited: Files,
  finish: () => Promise<void>,
): Promise<void> {
  const taken = Object.keys(created).find(existsSync);
  if (taken) throw new Error(`${taken} exists already. Choose another name.`);
  const paths = Object.keys({ ...created, ...edited });
  const before = readFiles(paths);
  // Ctrl-C then ends only the tool that is running, which fails, and so the files are put back.
  const carryOn = () => {};
  process.on("SIGINT", carryOn);
  try {
    for (const [file, text] of Object.entries(created)) write(file, text);
    run("oxfmt", Object.keys(created), { stdio: "pipe" });
    // These are written once, since each write can restart `npm start`.
    for (const [file, input] of Object.entries(edited))
      write(file, run("oxfmt", ["--stdin-filepath", file], { stdio: "pipe", input }));
    await finish();
  } catch (error) {
    writeTree(".", diffTrees(readFiles(paths), before));
    throw error;
  } finally {
    process.off("SIGINT", carryOn);
  }
  for (const file of [...diffTrees(before, readFiles(paths)).keys()].toSorted())
    if (!file.startsWith("drizzle/meta/"))
      console.log(`  ${before.has(file) ? "edited " : "created"}  ${file}`);
}
