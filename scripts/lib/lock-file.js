// Plain JavaScript, because creating a project installs nothing, and must not wait for npm.

/** Where Node would find `name` from the package at `from`. */
function resolve(packages, from, name) {
  const here = `${from && `${from}/`}node_modules/${name}`;
  if (here in packages || !from) return here;
  return resolve(packages, from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ""), name);
}

function findUsed(packages, roots, used = new Set(), from = "") {
  for (const name of roots) {
    const at = resolve(packages, from, name);
    if (!packages[at] || used.has(at)) continue;
    const { dependencies, optionalDependencies, peerDependencies, peerDependenciesMeta } =
      packages[at];
    const peers = Object.keys(peerDependencies ?? {}).filter(
      (it) => !peerDependenciesMeta?.[it]?.optional,
    );
    findUsed(
      packages,
      [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers],
      used.add(at),
      at,
    );
  }
  return used;
}

/** The text of package-lock.json without these packages, and without what only they needed. */
export function withoutPackages(text, names) {
  if (names.length === 0) return text;
  const lock = JSON.parse(text.trim());
  const { packages } = lock;
  const { dependencies = {}, devDependencies = {} } = packages[""];
  const theirs = findUsed(packages, names);
  for (const name of names) for (const list of [dependencies, devDependencies]) delete list[name];
  const used = findUsed(packages, Object.keys({ ...dependencies, ...devDependencies }));
  for (const at of theirs) if (!used.has(at)) delete packages[at];
  return `${JSON.stringify(lock, null, 2)}\n`;
}
