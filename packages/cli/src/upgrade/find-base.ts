// Finds the version of the template that a project has now.
import { existsSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { askGit, git, requireCleanTree } from "../project/git.ts";
import { findTarball } from "../project/own-package.ts";
import {
  type Origin,
  type Package,
  packageOf,
  readProject,
  textOf,
  type Tree,
} from "../project/tree.ts";
import { findCloneOrigin, isTarball, readSource } from "./origin.ts";
import { type Template, Templates } from "./templates.ts";

/** Where a project up to version 0.3.0 keeps its template, when no git commit names it. */
export const OLD_ARCHIVE = ".template-base.gz";

const RENAMED = ["README.md", "cruz.config.ts", "wrangler.toml"];
// What creating a project of the first release edits or leaves out.
const DIFFERS =
  /^(scripts\/template\/|(README\.md|cruz\.config\.ts|wrangler\.toml|package\.json)$)|(package-lock\.json|\.npmrc|\.gitignore)$/;

function listBlobs(repository: string, commit: string): Set<string> {
  const lines = git(repository, "ls-tree", "-r", commit).split("\n");
  return new Set(
    lines.filter((it) => !DIFFERS.test(it.split("\t")[1] ?? "")).map((it) => it.slice(12)),
  );
}

/** For a project that recorded no commit: the one that it shares, or that its first commit is a copy of. */
async function searchHistory(
  templates: Templates,
  repository: string,
): Promise<Template | undefined> {
  const history = git(repository, "rev-list", "--all").split("\n");
  const own = git(".", "rev-list", "--topo-order", "HEAD").split("\n");
  const shared = own.find((commit) => history.includes(commit));
  if (shared) return templates.fromGit(repository, shared);

  const first = own.at(-1) ?? "HEAD";
  const theirs = listBlobs(".", first);
  const distances = history.map((commit) => {
    const ours = listBlobs(repository, commit);
    const common = [...ours].filter((blob) => theirs.has(blob)).length;
    return { commit, distance: ours.size + theirs.size - 2 * common };
  });
  const original = (file: string) => askGit(".", "show", `${first}:./${file}`) ?? "{}";
  const essenceOf = (it: Package) =>
    JSON.stringify([it.scripts, it.dependencies, it.devDependencies]);
  for (const { commit } of distances.filter(({ distance }) => distance === 0)) {
    const base = templates.fromGit(repository, commit);
    const project = JSON.parse(original("package.json")) as Package;
    const made =
      base && (await templates.render(base, { name: project.name, removed: {}, languages: [] }));
    const isSame = made && RENAMED.every((file) => textOf(made, file).trim() === original(file));
    if (isSame && essenceOf(packageOf(made)) === essenceOf(project)) return base;
  }
  const closest = distances.toSorted((a, b) => a.distance - b.distance)[0]?.commit ?? "HEAD";
  throw new Error(
    `It is not certain which version this project began from. Name it with --from, as a commit or a tarball.
The closest is ${git(repository, "log", "-1", "--format=%h, %s (%cs)", closest)}.`,
  );
}

function readOldArchive(archive: Buffer): Template {
  const files = JSON.parse(String(gunzipSync(archive))) as [string, string][];
  return {
    tree: new Map(files.map(([file, text]) => [file, { bytes: Buffer.from(text, "latin1") }])),
  };
}

interface Search {
  record: Origin;
  from?: string;
  /** Repositories that may hold it, beside the one in `record`. */
  addresses?: (string | undefined)[];
  /** Whether a base that may have the owner's edits in it will do. */
  mayBeEdited?: boolean;
}

export async function findBase(
  templates: Templates,
  mine: Tree,
  search: Search,
): Promise<Template> {
  const { record, from, addresses = [] } = search;
  if (from && isTarball(from))
    return templates.fetch(readSource(from, process.env.INIT_CWD ?? "."));
  const archive = mine.get(OLD_ARCHIVE);
  if (!from && archive) return readOldArchive(archive.bytes);
  if (!from && packageOf(mine).devDependencies?.cruz) {
    const packed = await templates.fromPackage(findTarball(mine) ?? "node_modules/cruz");
    // One from a registry can be updated without the project.
    const isOwn = packageOf(packed.tree).version === packageOf(mine).template?.version;
    if (isOwn && (packed.isExact || search.mayBeEdited))
      return { ...packed, commit: record.commit };
  }

  const commit = from ?? record.commit;
  for (const address of [...addresses, record.source]) {
    if (!address || isTarball(address) || (path.isAbsolute(address) && !existsSync(address)))
      continue;
    const repository = templates.clone(address);
    const base = commit
      ? templates.fromGit(repository, commit)
      : await searchHistory(templates, repository);
    if (base) return base;
  }
  const inOwnHistory =
    commit && templates.fromGit(git(".", "rev-parse", "--show-toplevel"), commit);
  if (inOwnHistory) return inOwnHistory;
  const problem = commit
    ? `The commit ${commit} is not in the template's history.`
    : "It is not certain which version this project began from.";
  throw new Error(
    `${problem} Name that version with --from, as a tarball or as a commit of the template's repository.`,
  );
}

/** The project in the current folder, with its own version of the template to take something from. */
export async function openProject({ from }: { from?: string }) {
  requireCleanTree(".");
  const [templates, mine] = [new Templates(), readProject(".")];
  const record = packageOf(mine).template ?? findCloneOrigin(".");
  return {
    templates,
    mine,
    base: await findBase(templates, mine, { record, from, mayBeEdited: true }),
  };
}
