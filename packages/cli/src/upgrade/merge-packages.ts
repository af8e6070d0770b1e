import { isDeepStrictEqual as isSame } from "node:util";
import { mergeJson } from "./merge-json.js";
import { jsonOf, toJsonFile } from "./tree.js";

const KINDS = ["dependencies", "devDependencies"];
const dependenciesOf = (project) => KINDS.map((kind) => project[kind]);
const sorted = (object) =>
  Object.fromEntries(Object.entries(object).toSorted(([a], [b]) => a.localeCompare(b, "en")));

/** By key and never with conflict markers, since npm must be able to read these to run `--continue`. */
export function mergePackages(plan, trees, recorded) {
  const [base, mine, next] = trees.map((tree) => jsonOf(tree, "package.json"));
  const theirs = { name: mine.name, version: mine.version, ...recorded };
  const [before, after] = [base, next].map((it) => ({ ...it, ...theirs }));
  const merged = mergeJson(before, { ...mine, ...theirs }, after, (keys, own, offered) => {
    if (own !== undefined)
      plan.notes.push(
        `package.json keeps your ${keys.join(".")}. The template's is now ${JSON.stringify(offered)}.`,
      );
    return own;
  });
  for (const kind of KINDS) merged[kind] &&= sorted(merged[kind]);
  // The formatter wants `template` last.
  const { template, ...rest } = merged;
  plan.writes.set("package.json", toJsonFile({ ...rest, template }));

  const locks = trees.map((tree) => jsonOf(tree, "package-lock.json")?.packages);
  if (locks.includes(undefined)) return;
  const packages = mergeJson(...locks, (_keys, own, offered) => offered ?? own, 1);
  const lock = jsonOf(trees[1], "package-lock.json");
  const top = {
    ...lock.packages[""],
    ...Object.fromEntries(KINDS.map((kind) => [kind, merged[kind]])),
  };
  const result = { ...lock, packages: sorted({ ...packages, "": top }) };
  if (isSame(result, lock)) return;
  plan.writes.set("package-lock.json", toJsonFile(result));
  // The template's own lock is whole. One that is mixed with the owner's needs npm to check it.
  plan.needsNpm = !isSame(dependenciesOf(merged), dependenciesOf(locks[2][""]));
}
