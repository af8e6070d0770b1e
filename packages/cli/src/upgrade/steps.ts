import { findChangelog } from "../lib/changelog.js";

const compare = (a, b) => a.localeCompare(b, "en", { numeric: true });

/** Each `###` section of each version, with its list items. */
function readSections(tree) {
  const file = findChangelog((it) => tree.get(it)?.bytes);
  const text = String(tree.get(file)?.bytes ?? "").replace(/\r| *<!--.*?-->/g, "");
  const [, ...releases] = text.split(/^## /m);
  return releases.flatMap((release) => {
    const [version] = /^\S*/.exec(release);
    const [, ...sections] = release.split(/^### /m);
    return sections.map((section) => {
      const [title, ...lines] = section.split("\n");
      const items = lines.join("\n").split(/^(?=- )/m);
      return { version, title, items: items.map((it) => it.trim()).filter(Boolean) };
    });
  });
}

/** What the changelog has gained since `base`, which is version `from`: security first, then oldest first. */
export function listSteps(base, next, from) {
  const known = readSections(base);
  const current = from.split("-")[0];
  // A project that was made between two releases has some of a version's lines. Its changelog says which.
  const isCrossed = (version) => compare(version, current) >= (known.length > 0 ? 0 : 1);
  const isNew = (version, item) =>
    isCrossed(version) && !known.some((it) => it.version === version && it.items.includes(item));
  const isUrgent = ({ title }) => Number(/security/i.test(title));
  return readSections(next)
    .toSorted((a, b) => isUrgent(b) - isUrgent(a) || compare(a.version, b.version))
    .flatMap(({ version, title, items }) => {
      const steps = items.filter((it) => isNew(version, it));
      return steps.length > 0 ? `## ${version}: ${title}\n\n${steps.join("\n")}` : [];
    });
}
