// The package `cruz` as a project has it: a tarball of the commands, with the template that they came with.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from "node:zlib";
import { createTar } from "nanotar";
import { sha256 } from "../lib/crypto.ts";
import { readSchema, type Schema } from "./migrations.ts";
import { TEMPLATE_ONLY } from "./render.ts";
import {
  BUNDLE,
  editPackage,
  filesIn,
  packageOf,
  readTree,
  remove,
  sortByKey,
  textOf,
  toJsonFile,
  type Tree,
} from "./tree.ts";

/**
 * A later version's upgrade calls this and `readArchive`, so keep both working.
 * @public
 */
export { render } from "./render.ts";

/** What a project may import, by the name after `cruz/`. */
export const PUBLIC = {
  index: "index",
  vite: "vite",
  testing: "testing",
  browser: "lib/browser",
  "stub-runtime": "lib/stub-runtime",
};
export const BUILD_FACTS = "build.json";
const ARCHIVE = "template.br";
const IS_SOURCE = import.meta.filename.endsWith(".ts");

export interface BuildFacts {
  /** Of the source that was bundled. */
  tools: string;
  /** For a Node that has no SQLite. */
  schema: Schema;
}

export interface Archive {
  tree: Tree;
  /** False if the owner's edits may be in it, so that it cannot be the base of an upgrade. */
  isExact: boolean;
}

const hashFiles = (tree: Tree, files: string[]) =>
  sha256(
    files
      .toSorted()
      .map((it) => `${it} ${sha256(textOf(tree, it).replaceAll("\r", ""))}`)
      .join(),
  );

export function hashTools(template: Tree): string {
  return hashFiles(template, [
    "packages/cli/package.json",
    ...filesIn(template, "packages/cli/src"),
  ]);
}

/** The template's repository or package, if this code runs from inside one. */
export function findOwnTemplate(): string | undefined {
  const root = path.resolve(import.meta.dirname, IS_SOURCE ? "../../../.." : "../../..");
  return existsSync(path.join(root, "packages/cli/package.json")) ? root : undefined;
}

function readFacts(folder = import.meta.dirname): BuildFacts {
  return JSON.parse(readFileSync(path.join(folder, BUILD_FACTS), "utf8")) as BuildFacts;
}

/** Whether this is the code of `template`'s own commands. */
export function isToolsOf(template: Tree): boolean {
  const root = IS_SOURCE && findOwnTemplate();
  return hashTools(template) === (root ? hashTools(readTree(root)) : readFacts().tools);
}

export async function readOwnSchema(template: Tree): Promise<Schema> {
  return IS_SOURCE ? readSchema(template) : readFacts().schema;
}

/**
 * The template that came with the package in this folder.
 * @public
 */
export function readArchive(): Archive {
  const text = String(brotliDecompressSync(readFileSync(path.join(import.meta.dirname, ARCHIVE))));
  const { files, isExact } = JSON.parse(text) as {
    files: [string, string, boolean][];
    isExact: boolean;
  };
  const entries = files.map(
    ([file, bytes, isExecutable]) =>
      [file, { bytes: Buffer.from(bytes, "latin1"), isExecutable }] as const,
  );
  return { tree: new Map(entries), isExact };
}

function writeArchive({ tree, isExact }: Archive): Buffer {
  const lean = new Map(tree);
  remove(lean, ...TEMPLATE_ONLY);
  const files = [...lean].map(([file, it]) => [
    file,
    it.bytes.toString("latin1"),
    !!it.isExecutable,
  ]);
  return brotliCompressSync(JSON.stringify({ files, isExact }), {
    params: { [constants.BROTLI_PARAM_QUALITY]: 6 },
  });
}

async function readBundle(): Promise<Tree> {
  const root = IS_SOURCE && findOwnTemplate();
  if (!root) return readTree(import.meta.dirname);
  const built = path.join(root, BUNDLE);
  if (
    existsSync(path.join(built, BUILD_FACTS)) &&
    readFacts(built).tools === hashTools(readTree(root))
  )
    return readTree(built);
  const scratch = mkdtempSync(path.join(tmpdir(), "cruz-"));
  try {
    await (await import("./bundle.ts")).bundle(root, scratch);
    return readTree(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function describePackage(version: string) {
  const exports = Object.entries(PUBLIC).map(([name, file]) => [
    name === "index" ? "." : `./${name}`,
    { types: `./dist/types/${file}.d.ts`, default: `./dist/${name}.js` },
  ]);
  return {
    name: "cruz",
    version,
    license: "MIT",
    type: "module",
    bin: { cruz: "dist/main.js" },
    exports: Object.fromEntries(exports) as object,
  };
}

/** The tarball that the project depends on, unless it takes the package from a registry. */
export function findTarball(project: Tree): string | undefined {
  return /^file:(.+\.tgz)$/.exec(packageOf(project).devDependencies?.cruz ?? "")?.[1];
}

/** A new name for each content, so that every package manager sees the change. */
export function tarballFor(template: Tree): string {
  return `vendor/cruz-${packageOf(template).version}-${hashFiles(template, [...template.keys()]).slice(0, 8)}.tgz`;
}

/** Makes the project depend on these commands, with `template` inside, in place of the package that it had. */
export async function vendor(project: Tree, template: Archive): Promise<void> {
  const { version } = packageOf(template.tree);
  const old = findTarball(project);
  const isPublished = !old && !!packageOf(project).devDependencies?.cruz;
  const file = tarballFor(template.tree);
  editPackage(project, (it) => {
    it.devDependencies = sortByKey({
      ...it.devDependencies,
      cruz: isPublished ? version : `file:${file}`,
    });
  });
  if (isPublished) return;

  const bundled = (await readBundle()).set(ARCHIVE, { bytes: writeArchive(template) });
  const files = [
    ["package.json", toJsonFile(describePackage(version))] as const,
    ["LICENSE", template.tree.get("LICENSE")] as const,
    ...[...bundled].map(([name, entry]) => [`dist/${name}`, entry] as const),
  ].map(([name, entry]) => ({ name: `package/${name}`, data: entry?.bytes }));
  if (old) project.delete(old);
  project.set(file, { bytes: gzipSync(createTar(files, { attrs: { mtime: 0, mode: "644" } })) });
}
