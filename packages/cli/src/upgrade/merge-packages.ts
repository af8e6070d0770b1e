import { mergeLock } from "../project/lock-file.ts";
import { editPackage, type Package, packageOf, sortByKey, type Tree } from "../project/tree.ts";
import type { Plan } from "./apply.ts";
import { mergeJson } from "./merge-json.ts";

/** By key and never with conflict markers, since npm must be able to read these to run `--continue`. */
export function mergePackages(
  { project, notes }: Plan,
  base: Tree,
  next: Tree,
  recorded: Pick<Package, "template" | "removedFeatures">,
): void {
  editPackage(project, (mine) => {
    const fixed = { name: mine.name, version: mine.version, ...recorded };
    const [before, own, after] = [packageOf(base), mine, packageOf(next)].map((it): Package => ({
      ...it,
      ...fixed,
    }));
    const merged = mergeJson(before, own, after, (keys, value, offered) => {
      if (value !== undefined && offered !== undefined)
        notes.push(
          `package.json keeps your ${keys.join(".")}. The template's is now ${JSON.stringify(offered)}.`,
        );
      return value;
    }) as Package;
    for (const kind of ["dependencies", "devDependencies"] as const)
      merged[kind] &&= sortByKey(merged[kind]);
    return merged;
  });
  mergeLock(project, base, next);
}
