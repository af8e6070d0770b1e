import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { askGit, git } from "./git.js";
import { isTarball } from "./origin.js";
import { jsonOf, readTree, writeTree } from "./tree.js";

const TEMPLATE = "cruz-starter";

/** Fetches versions of the template into one scratch folder. */
export class Templates {
  #scratch;
  #clones = new Map();

  constructor(scratch) {
    this.#scratch = scratch;
  }

  newFolder() {
    return mkdtempSync(path.join(this.#scratch, "template-"));
  }

  /** A bare copy of the repository at `address`. */
  clone(address) {
    if (!this.#clones.has(address)) {
      const folder = this.newFolder();
      git(".", "clone", "--quiet", "--bare", "--", address, folder);
      this.#clones.set(address, folder);
    }
    return this.#clones.get(address);
  }

  /** The template at a commit of a repository, or undefined if it has no such commit. */
  fromGit(repository, ref) {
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
    return { tree: requireTemplate(readTree(folder), `The commit ${commit.slice(0, 7)}`), commit };
  }

  async fromTarball(address) {
    const folder = this.newFolder();
    writeFileSync(path.join(folder, "template.tgz"), await download(address));
    const { status, stderr } = spawnSync("tar", ["-xzf", "template.tgz"], { cwd: folder });
    if (status !== 0) throw new Error(`${address} is not a tarball: ${String(stderr).trim()}`);
    const [top, ...others] = readdirSync(folder).filter((name) => name !== "template.tgz");
    return {
      tree: requireTemplate(readTree(others.length > 0 ? folder : path.join(folder, top)), address),
    };
  }

  async fetch({ address, ref = "HEAD" }) {
    if (isTarball(address)) return this.fromTarball(address);
    const repository = this.clone(address);
    const template = this.fromGit(repository, ref);
    if (!template) throw new Error(`The template's repository has nothing named ${ref}.`);
    return { ...template, repository };
  }

  /** What this version makes of itself for a project with this name and these features removed. */
  async render(tree, name, removedFeatures = {}) {
    const folder = this.newFolder();
    writeTree(folder, tree);
    const load = (file) => import(pathToFileURL(path.join(folder, "scripts/lib", file)).href);
    if (name !== TEMPLATE) {
      const { readProjectName, renameProject } = await load("rename-project.js");
      renameProject(folder, readProjectName(name.replace(/^@.*\//, "")), {}, () => true);
    }
    if (tree.has("scripts/lib/remove-feature.js")) {
      const { listFeatures, removeFeature } = await load("remove-feature.js");
      for (const [key, how] of Object.entries(removedFeatures)) {
        const feature = listFeatures(folder).find((it) => it.name === key);
        if (feature) removeFeature(folder, feature, how);
      }
    }
    return readTree(folder);
  }
}

function requireTemplate(tree, what) {
  if (jsonOf(tree, "package.json")?.name === TEMPLATE) return tree;
  throw new Error(
    `${what} is not the template ${TEMPLATE}. Name its git URL or tarball with --to.`,
  );
}

async function download(address) {
  if (!/^https?:/.test(address)) {
    if (!existsSync(address))
      throw new Error(`There is no file at ${address}. Name the template with --to.`);
    return readFileSync(address);
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} answered ${response.status}.`);
  return Buffer.from(await response.arrayBuffer());
}
