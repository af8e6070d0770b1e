// Plain JavaScript, because creating a project installs nothing, and must not wait for npm.

/** Where Node would find `name` from the package at `from`. */
function resolve(packages, from, name) {
  const here = `${from && `${from}/`}node_modules/${name}`;
  if (here in packages || !from) return here;
  return resolve(packages, from.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ""), name);
}

/** The project, and the packages that it reaches from `roots`. `namesOf` says where a package leads. */
function findReached(packages, namesOf, roots = namesOf(packages[""])) {
  const reached = new Set([""]);
  for (const at of reached)
    for (const name of at ? namesOf(packages[at]) : roots) {
      const found = resolve(packages, at, name);
      if (found in packages) reached.add(found);
    }
  return reached;
}

/** What npm installs for a package. An optional peer is there only if another package wants it. */
function installedFor(entry) {
  const { dependencies, optionalDependencies, peerDependencies = {}, peerDependenciesMeta } = entry;
  const peers = Object.keys(peerDependencies).filter((it) => !peerDependenciesMeta?.[it]?.optional);
  return [...Object.keys({ ...dependencies, ...optionalDependencies }), ...peers];
}

/** What a package names, with or without its dev dependencies and its optional ones, peers included. */
function namedBy(entry, { hasDev, hasOptional }) {
  const isOptional = (name) =>
    entry.optionalDependencies?.[name] || entry.peerDependenciesMeta?.[name]?.optional;
  const all = {
    ...entry.peerDependencies,
    ...entry.dependencies,
    ...entry.optionalDependencies,
    ...(hasDev && entry.devDependencies),
  };
  return Object.keys(all).filter((it) => hasOptional || !isOptional(it));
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
    (how) => findReached(packages, (entry) => namedBy(entry, how)),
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
  const theirs = findReached(packages, installedFor, names);
  for (const name of names) for (const list of [dependencies, devDependencies]) delete list[name];
  const left = Object.keys({ ...dependencies, ...devDependencies });
  const used = findReached(packages, installedFor, left);
  for (const at of theirs) if (!used.has(at)) delete packages[at];
  markNeeds(packages);
  return `${JSON.stringify(lock, null, 2)}\n`;
}
