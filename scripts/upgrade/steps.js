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
  // A project that was made between two releases has only some of its own version's lines.
  const had = known.filter((it) => it.version === current).flatMap((it) => it.items);
  const isNew = (version, item) =>
    version === current ? known.length > 0 && !had.includes(item) : compare(version, current) > 0;
  const isUrgent = ({ title }) => Number(/security/i.test(title));
  return readSections(next)
    .toSorted((a, b) => isUrgent(b) - isUrgent(a) || compare(a.version, b.version))
    .flatMap(({ version, title, items }) => {
      const steps = items.filter((it) => isNew(version, it));
      return steps.length > 0 ? `## ${version}: ${title}\n\n${steps.join("\n")}` : [];
    });
}
