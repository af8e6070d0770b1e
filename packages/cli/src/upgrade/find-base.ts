// Finds the version of the template that a project has now.
import { existsSync } from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { git, requireCleanTree } from "../project/git.ts";
import { findTarball } from "../project/own-package.ts";
import { type Origin, packageOf, readProject, type Tree } from "../project/tree.ts";
import { findCloneOrigin, isTarball, readSource } from "./origin.ts";
import { type Template, Templates } from "./templates.ts";

/** Where a project up to version 0.3.0 keeps its template, when no git commit names it. */
export const OLD_ARCHIVE = ".template-base.gz";

/** For a clone, which recorded no commit: the last one that it shares with `repository`. */
function findSharedCommit(repository: string): string | undefined {
  const history = new Set(git(repository, "rev-list", "--all").split("\n"));
  const own = git(".", "rev-list", "--topo-order", "HEAD").split("\n");
  return own.find((commit) => history.has(commit));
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
    const ref = commit ?? findSharedCommit(repository);
    const base = ref && templates.fromGit(repository, ref);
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
