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

/** The packages that the project reaches, with or without its dev dependencies and optional ones. */
function findReached(packages, { hasDev, hasOptional }) {
  const reached = new Set([""]);
  for (const at of reached) {
    const {
      dependencies,
      devDependencies,
      optionalDependencies,
      peerDependencies,
      peerDependenciesMeta,
    } = packages[at];
    const isOptional = (name) =>
      optionalDependencies?.[name] || peerDependenciesMeta?.[name]?.optional;
    const all = {
      ...peerDependencies,
      ...dependencies,
      ...optionalDependencies,
      ...(hasDev && devDependencies),
    };
    for (const name of Object.keys(all).filter((it) => hasOptional || !isOptional(it)))
      if (resolve(packages, at, name) in packages) reached.add(resolve(packages, at, name));
  }
  return reached;
}

/** npm writes a package's identity first, then its other plain values by name, and then its objects. */
function inNpmOrder({ name, version, resolved, integrity, ...rest }) {
  const plain = Object.entries(rest).filter(([, value]) => value?.constructor !== Object);
  const sorted = plain.toSorted(([a], [b]) => a.localeCompare(b, "en"));
  return { name, version, resolved, integrity, ...Object.fromEntries(sorted), ...rest };
}

/** Marks what is now only for development, or optional, as npm would. Otherwise its next install changes the file. */
function markNeeds(packages) {
  const [always, inProduction, inDevelopment] = [{}, { hasOptional: true }, { hasDev: true }].map(
    (how) => findReached(packages, how),
  );
  for (const [at, entry] of Object.entries(packages)) {
    if (always.has(at)) continue;
    const [dev, optional] = [!inProduction.has(at), !inDevelopment.has(at)];
    const flags = {
      dev: dev || undefined,
      optional: optional || undefined,
      devOptional: !(dev || optional) || undefined,
    };
    packages[at] = inNpmOrder({ ...entry, ...flags });
  }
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
  markNeeds(packages);
  return `${JSON.stringify(lock, null, 2)}\n`;
}
