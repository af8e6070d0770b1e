// A project or a template in memory, so that a command can work out all its changes before it makes one.
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { git } from "./git.ts";

export interface Entry {
  bytes: Buffer;
  isExecutable?: boolean;
}

/** By path, with forward slashes. */
export type Tree = Map<string, Entry>;
/** Undefined deletes the file. */
export type Writes = Map<string, Entry | undefined>;

// In a package there are none of these. In a checkout they are its owner's alone.
const LOCAL =
  /^(node_modules|build|test-results|\.(git|npmignore|wrangler|react-router)|\.([\w-]+\.vars|env).*|.*\.tgz)$/;
export const BUNDLE = "packages/cli/dist";
/** In the template's package, whose own package.json has no dependencies, so that npx installs none. */
const FULL_PACKAGE = "scripts/template/stash/full-package.json";
const STASH = "scripts/template/stash/_";

function* walk(root: string, folder: string): Generator<string> {
  for (const entry of readdirSync(path.join(root, folder), { withFileTypes: true })) {
    const file = path.posix.join(folder, entry.name);
    if (LOCAL.test(entry.name) || file === BUNDLE) continue;
    if (entry.isDirectory()) yield* walk(root, file);
    else if (entry.isFile()) yield file;
  }
}

export function readEntry(file: string): Entry {
  return { bytes: readFileSync(file), isExecutable: (statSync(file).mode & 0o100) > 0 };
}

/** Reads a checkout or an unpacked package, whose stash holds the files that npm leaves out. */
export function readTree(root: string): Tree {
  const tree: Tree = new Map();
  for (const file of walk(root, ".")) {
    const name = file.replace(STASH, "");
    if (name !== file && statSync(path.join(root, name), { throwIfNoEntry: false })) continue;
    tree.set(name, readEntry(path.join(root, file)));
  }
  const full = tree.get(FULL_PACKAGE);
  if (full && !packageOf(tree).dependencies) tree.set("package.json", full);
  tree.delete(FULL_PACKAGE);
  return tree;
}

/** The files that git tracks. */
export function readProject(root: string): Tree {
  const files = git(root, "ls-files", "-z")
    .split("\0")
    .filter((file) => statSync(path.join(root, file), { throwIfNoEntry: false })?.isFile());
  return new Map(files.map((file) => [file, readEntry(path.join(root, file))]));
}

function removeIfEmpty(root: string, folder: string): void {
  if (folder === "." || readdirSync(path.join(root, folder)).length > 0) return;
  rmdirSync(path.join(root, folder));
  removeIfEmpty(root, path.posix.dirname(folder));
}

export function writeTree(root: string, writes: Writes): void {
  for (const [file, entry] of writes) {
    const at = path.join(root, file);
    if (entry) {
      mkdirSync(path.dirname(at), { recursive: true });
      writeFileSync(at, entry.bytes, { mode: entry.isExecutable ? 0o777 : 0o666 });
    } else if (statSync(at, { throwIfNoEntry: false })) {
      rmSync(at);
      removeIfEmpty(root, path.posix.dirname(file));
    }
  }
}

/** The writes that turn `before` into `after`. */
export function diffTrees(before: Tree, after: Tree): Writes {
  const files = [...new Set([...before.keys(), ...after.keys()])];
  const isSame = (a?: Entry, b?: Entry) => a && b?.bytes.equals(a.bytes);
  return new Map(
    files.filter((it) => !isSame(before.get(it), after.get(it))).map((it) => [it, after.get(it)]),
  );
}

export const textOf = (tree: Tree, file: string): string => String(tree.get(file)?.bytes ?? "");
export const toFile = (text: string): Entry => ({ bytes: Buffer.from(text) });
export const toJsonFile = (value: unknown): Entry => toFile(`${JSON.stringify(value, null, 2)}\n`);

export function jsonOf<T>(tree: Tree, file: string): T {
  if (!tree.has(file))
    throw new Error(`There is no ${file}. Run this in the project's own folder.`);
  return JSON.parse(textOf(tree, file).trim()) as T;
}

/** Does nothing if the file is missing. Bytes that the change leaves alone stay as they are. */
export function edit(tree: Tree, file: string, change: (text: string) => string): void {
  const [before, entry] = [textOf(tree, file), tree.get(file)];
  const after = entry && change(before);
  if (after !== undefined && after !== before) tree.set(file, { ...entry, ...toFile(after) });
}

export function filesIn(tree: Tree, folder: string): string[] {
  return [...tree.keys()].filter((file) => file === folder || file.startsWith(`${folder}/`));
}

/** Deletes files and folders. */
export function remove(tree: Tree, ...paths: string[]): void {
  for (const file of paths.flatMap((it) => filesIn(tree, it))) tree.delete(file);
}

/** Where a project came from. */
export interface Origin {
  source?: string;
  /** Given only if it names exactly the template's files. */
  commit?: string;
}

export type Removed = Record<string, { folder: string; keepsTables: boolean }>;
type Dependencies = Record<string, string>;

export interface Package {
  name: string;
  version: string;
  scripts: Record<string, string>;
  dependencies?: Dependencies;
  devDependencies?: Dependencies;
  removedFeatures?: Removed;
  template?: Origin & { name: string; version: string };
  [key: string]: unknown;
}

export const packageOf = (tree: Tree): Package => jsonOf(tree, "package.json");

/** Whether the commands are there as source. An owner's own packages/cli is another package. */
export function isClone(tree: Tree): boolean {
  const file = "packages/cli/package.json";
  return tree.has(file) && jsonOf<Package>(tree, file).name === "cruz";
}

export function editPackage(tree: Tree, change: (project: Package) => Package | void): void {
  const project = packageOf(tree);
  const { template, ...rest } = change(project) ?? project;
  // The formatter wants `template` last.
  tree.set("package.json", toJsonFile({ ...rest, template }));
}

export function sortByKey<T>(object: Record<string, T>): Record<string, T> {
  return Object.fromEntries(
    Object.entries(object).toSorted(([a], [b]) => a.localeCompare(b, "en")),
  );
}
