import { findChangelog } from "../project/pages.ts";
import { textOf, type Tree } from "../project/tree.ts";

const compare = (a: string, b: string) => a.localeCompare(b, "en", { numeric: true });

/** Each `###` section of each version, with its list items. */
function readSections(tree: Tree) {
  const text = textOf(tree, findChangelog(tree) ?? "").replace(/\r| *<!--.*?-->/g, "");
  const [, ...releases] = text.split(/^## /m);
  return releases.flatMap((release) => {
    const [version = ""] = release.split(/\s/);
    const [, ...sections] = release.split(/^### /m);
    return sections.map((section) => {
      const [title = "", ...lines] = section.split("\n");
      const items = lines.join("\n").split(/^(?=- )/m);
      return { version, title, items: items.map((it) => it.trim()).filter(Boolean) };
    });
  });
}

/** What the changelog has gained since `base`, which is version `from`: security first, then oldest first. */
export function listSteps(base: Tree, next: Tree, from: string): string[] {
  const known = readSections(base);
  const current = from.replace(/-.*/, "");
  // A project that was made between two releases has some of a version's lines. Its changelog says which.
  const isCrossed = (version: string) => compare(version, current) >= (known.length > 0 ? 0 : 1);
  const isNew = (version: string, item: string) =>
    isCrossed(version) && !known.some((it) => it.version === version && it.items.includes(item));
  const isUrgent = ({ title }: { title: string }) => Number(/security/i.test(title));
  return readSections(next)
    .toSorted((a, b) => isUrgent(b) - isUrgent(a) || compare(a.version, b.version))
    .flatMap(({ version, title, items }) => {
      const steps = items.filter((it) => isNew(version, it));
      return steps.length > 0 ? `## ${version}: ${title}\n\n${steps.join("\n")}` : [];
    });
}
