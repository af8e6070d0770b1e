import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Feature } from "../project/features.ts";
import { askGit, git } from "../project/git.ts";
import { type Name, TEMPLATE } from "../project/names.ts";
import type * as OwnPackage from "../project/own-package.ts";
import { type Choices, render } from "../project/render.ts";
import { packageOf, readTree, type Tree, writeTree } from "../project/tree.ts";
import { exitOnSignals } from "./apply.ts";
import { isTarball } from "./origin.ts";

/** One version of the template. */
export interface Template {
  tree: Tree;
  commit?: string;
  /** A copy of the repository that has `commit`. */
  repository?: string;
  /** Where its files are, if they are anywhere. */
  folder?: string;
  /** Its own, if it came in a project's package. */
  render?: typeof render;
}

/** What versions up to 0.3.0 have in scripts/lib. */
interface OldTools {
  readProjectName(typed: string): Name;
  renameProject(root: string, name: Name, origin: object, isKept: () => boolean): void;
  listFeatures(root: string): Feature[];
  removeFeature(root: string, feature: Feature, how: object): void;
}

const load = async <T>(...parts: string[]) =>
  (await import(pathToFileURL(path.join(...parts)).href)) as T;

function requireTemplate(folder: string, what: string): Template {
  const tree = readTree(folder);
  if (tree.has("package.json") && packageOf(tree).name === TEMPLATE) return { tree, folder };
  throw new Error(
    `${what} is not the template ${TEMPLATE}. Name its git URL or tarball with --to.`,
  );
}

async function download(address: string): Promise<Buffer> {
  if (!/^https?:/.test(address)) {
    if (!existsSync(address))
      throw new Error(`There is no file at ${address}. Name the template with --to.`);
    return readFileSync(address);
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered ${response.status}.`);
  return Buffer.from(await response.arrayBuffer());
}

/** Fetches versions of the template into a scratch folder, which goes when the process ends. */
export class Templates {
  readonly #scratch = mkdtempSync(path.join(tmpdir(), "upgrade-"));
  readonly #clones = new Map<string, string>();

  constructor() {
    exitOnSignals();
    process.on("exit", () => rmSync(this.#scratch, { recursive: true, force: true }));
  }

  newFolder(): string {
    return mkdtempSync(path.join(this.#scratch, "template-"));
  }

  /** A bare copy of the repository at `address`. */
  clone(address: string): string {
    const folder = this.#clones.get(address) ?? this.newFolder();
    if (!this.#clones.has(address)) git(".", "clone", "--quiet", "--bare", "--", address, folder);
    this.#clones.set(address, folder);
    return folder;
  }

  /** The files at a commit of a repository, or undefined if it has no such commit. */
  fromGit(repository: string, ref: string): Template | undefined {
    const commit = askGit(
      repository,
      "rev-parse",
      "--verify",
      "--end-of-options",
      `${ref}^{commit}`,
    );
    if (!commit) return undefined;
    const folder = this.newFolder();
    git(".", "clone", "--quiet", "--shared", "--no-checkout", "--", repository, folder);
    git(folder, "checkout", "--quiet", "--detach", commit);
    return { ...requireTemplate(folder, `The commit ${commit.slice(0, 7)}`), commit, repository };
  }

  /** The template inside a project's package `cruz`, which is a tarball or an installed folder. */
  async fromPackage(address: string): Promise<Template & OwnPackage.Archive> {
    const folder = isTarball(address) ? await this.#unpack(address) : path.resolve(address);
    const own = await load<typeof OwnPackage>(folder, "dist/template.js");
    return { ...own.readArchive(), render: own.render };
  }

  async fetch({ address, ref = "HEAD" }: { address: string; ref?: string }): Promise<Template> {
    if (isTarball(address)) return requireTemplate(await this.#unpack(address), address);
    const template = this.fromGit(this.clone(address), ref);
    if (!template) throw new Error(`The template's repository has nothing named ${ref}.`);
    return template;
  }

  /** What that version makes of itself for such a project. */
  async render(template: Template, choices: Choices): Promise<Tree> {
    const { tree } = template;
    if (tree.has("scripts/tools.ts")) return (template.render ?? render)(tree, choices);
    const folder = this.newFolder();
    writeTree(folder, tree);
    if (choices.name !== TEMPLATE) {
      const tools = await load<OldTools>(folder, "scripts/lib/rename-project.js");
      tools.renameProject(
        folder,
        tools.readProjectName(choices.name.replace(/^@.*\//, "")),
        {},
        () => true,
      );
    }
    if (tree.has("scripts/lib/remove-feature.js")) {
      const tools = await load<OldTools>(folder, "scripts/lib/remove-feature.js");
      for (const [key, how] of Object.entries(choices.removed)) {
        const feature = tools.listFeatures(folder).find((it) => it.name === key);
        if (feature) tools.removeFeature(folder, feature, how);
      }
    }
    return readTree(folder);
  }

  async #unpack(address: string): Promise<string> {
    const folder = this.newFolder();
    writeFileSync(path.join(folder, "template.tgz"), await download(address));
    const { status, stderr } = spawnSync("tar", ["-xzf", "template.tgz"], { cwd: folder });
    if (status !== 0) throw new Error(`${address} is not a tarball: ${String(stderr).trim()}`);
    const [top = "", ...others] = readdirSync(folder).filter((name) => name !== "template.tgz");
    return others.length > 0 ? folder : path.join(folder, top);
  }
}
