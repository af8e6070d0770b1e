import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";

// A tree is a Map from a path to `{ bytes, isExecutable }`.

/** Where a project keeps the template that it came from, when no git commit names it. */
export const BASE_ARCHIVE = ".template-base.gz";

// In a package there are none of these. In a checkout they are its owner's alone.
const LOCAL =
  /^(node_modules|build|test-results|\.(git|npmignore|wrangler|react-router)|\.([\w-]+\.vars|env).*|.*\.tgz)$/;
/** In a package, whose own package.json has no dependencies, so that npx installs none. */
export const FULL_PACKAGE = "scripts/template/stash/full-package.json";
const STASH = "scripts/template/stash/_";

function* walk(root, folder) {
  for (const entry of readdirSync(path.join(root, folder), { withFileTypes: true })) {
    const file = path.posix.join(folder, entry.name);
    if (LOCAL.test(entry.name)) continue;
    if (entry.isDirectory()) yield* walk(root, file);
    else if (entry.isFile()) yield file;
  }
}

/** Reads a checkout or an unpacked package, whose stash holds the files that npm leaves out. */
export function readTree(root) {
  const tree = new Map();
  for (const file of walk(root, ".")) {
    const name = file.replace(STASH, "");
    if (name !== file && statSync(path.join(root, name), { throwIfNoEntry: false })) continue;
    const isExecutable = (statSync(path.join(root, file)).mode & 0o100) > 0;
    tree.set(name, { bytes: readFileSync(path.join(root, file)), isExecutable });
  }
  if (tree.has(FULL_PACKAGE) && !jsonOf(tree, "package.json").dependencies)
    tree.set("package.json", tree.get(FULL_PACKAGE));
  return tree;
}

export function writeFile(root, file, { bytes, isExecutable }) {
  mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
  writeFileSync(path.join(root, file), bytes, { mode: isExecutable ? 0o777 : 0o666 });
}

export function writeTree(root, tree) {
  for (const [file, entry] of tree) writeFile(root, file, entry);
}

export function packTree(tree) {
  // The template's own tests are in no project.
  const files = [...tree].filter(([file]) => !file.startsWith("scripts/template/"));
  return gzipSync(
    JSON.stringify(files.map(([file, { bytes }]) => [file, bytes.toString("latin1")])),
  );
}

export function unpackTree(archive) {
  const files = JSON.parse(gunzipSync(archive).toString());
  return new Map(files.map(([file, text]) => [file, { bytes: Buffer.from(text, "latin1") }]));
}

export const parseJson = (bytes) => JSON.parse(String(bytes).trim());
export const jsonOf = (tree, file) =>
  tree.has(file) ? parseJson(tree.get(file).bytes) : undefined;
export const toJsonFile = (value) => ({
  bytes: Buffer.from(`${JSON.stringify(value, null, 2)}\n`),
});
