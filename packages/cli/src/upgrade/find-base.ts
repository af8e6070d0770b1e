import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { askGit, git } from "./git.js";
import { isTarball, readSource } from "./origin.js";
import { BASE_ARCHIVE, jsonOf, parseJson, unpackTree } from "./tree.js";

const RENAMED = ["README.md", "cruz.config.ts", "wrangler.toml"];
// What creating a project edits or leaves out.
const DIFFERS =
  /^(scripts\/template\/|(README\.md|cruz\.config\.ts|wrangler\.toml|package\.json)$)|(package-lock\.json|\.npmrc|\.gitignore)$/;

function listBlobs(repository, commit) {
  const lines = git(repository, "ls-tree", "-r", commit).split("\n");
  return new Set(
    lines.filter((line) => !DIFFERS.test(line.split("\t")[1])).map((line) => line.slice(12)),
  );
}

/** For a project that recorded no commit: the one that it shares, or that its first commit is a copy of. */
async function searchHistory(templates, root, repository) {
  const history = git(repository, "rev-list", "--all").split("\n");
  const own = git(root, "rev-list", "--topo-order", "HEAD").split("\n");
  const shared = own.find((commit) => history.includes(commit));
  if (shared) return templates.fromGit(repository, shared);

  const first = own.at(-1);
  const theirs = listBlobs(root, first);
  const distances = history.map((commit) => {
    const ours = listBlobs(repository, commit);
    const common = [...ours].filter((blob) => theirs.has(blob)).length;
    return { commit, distance: ours.size + theirs.size - 2 * common };
  });
  const original = (file) => askGit(root, "show", `${first}:./${file}`) ?? "{}";
  const packageOf = ({ scripts, dependencies, devDependencies }) =>
    JSON.stringify([scripts, dependencies, devDependencies]);
  for (const { commit } of distances.filter(({ distance }) => distance === 0)) {
    const base = templates.fromGit(repository, commit);
    const project = parseJson(original("package.json"));
    const made = await templates.render(base.tree, project.name);
    const isSame = RENAMED.every((file) => String(made.get(file).bytes).trim() === original(file));
    if (isSame && packageOf(jsonOf(made, "package.json")) === packageOf(project)) return base;
  }
  const { commit } = distances.toSorted((a, b) => a.distance - b.distance)[0];
  throw new Error(
    `It is not certain which version this project began from. Name it with --from, as a commit or a tarball.
The closest is ${git(repository, "log", "-1", "--format=%h, %s (%cs)", commit)}.`,
  );
}

/** The version of the template that the project has now. `repositories` each give one that may hold it. */
export async function findBase(templates, { root, record, from, repositories }) {
  if (from && isTarball(from))
    return templates.fetch(readSource(from, process.env.INIT_CWD ?? "."));
  const archive = path.join(root, BASE_ARCHIVE);
  if (!from && existsSync(archive)) return { tree: unpackTree(readFileSync(archive)) };

  const commit = from ?? record.commit;
  for (const open of repositories) {
    const repository = open();
    if (!repository) continue;
    const base = commit
      ? templates.fromGit(repository, commit)
      : await searchHistory(templates, root, repository);
    if (base) return base;
  }
  const inOwnHistory =
    commit && templates.fromGit(git(root, "rev-parse", "--show-toplevel"), commit);
  if (inOwnHistory) return inOwnHistory;
  const problem = commit
    ? `The commit ${commit} is not in the template's history.`
    : "It is not certain which version this project began from.";
  throw new Error(
    `${problem} Name that version with --from, as a tarball or as a commit of the template's repository.`,
  );
}
