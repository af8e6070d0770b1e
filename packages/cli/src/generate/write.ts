// Writes a generator's files: all of them, or none.
import { existsSync, globSync, statSync } from "node:fs";
import { run } from "../lib/cli.ts";
import { diffTrees, readEntry, toFile, type Tree, writeTree } from "../project/tree.ts";

/** The text of each file, by its path. */
export type Files = Record<string, string>;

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
  const files = Object.entries({ ...created, ...edited });
  const paths = files.map(([file]) => file);
  const before = readFiles(paths);
  // Ctrl-C then ends only the tool that is running, which fails, and so the files are put back.
  const carryOn = () => {};
  process.on("SIGINT", carryOn);
  try {
    writeTree(".", new Map(files.map(([file, text]) => [file, toFile(text)])));
    run("oxfmt", paths, { stdio: "pipe" });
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
