// Merges what several features declare, and keeps its exact type.

type PartOf<Source, Key extends string> = Source extends { [It in Key]: infer Part } ? Part : never;

/** The intersection of the `Key` of each source that has one. */
export type Merged<Source, Key extends string> = (
  PartOf<Source, Key> extends infer Part
    ? Part extends object
      ? (it: Part) => void
      : never
    : never
) extends (it: infer All) => void
  ? All & {}
  : never;

/** One object with the entries of every source's `key`. It throws if two have the same name. */
export function mergeParts<Source extends object, Key extends string>(
  sources: readonly Source[],
  key: Key,
): Merged<Source, Key> {
  const merged: Record<string, unknown> = {};
  for (const source of sources) {
    for (const [name, value] of Object.entries(Reflect.get(source, key) ?? {})) {
      if (Object.hasOwn(merged, name) && merged[name] !== value)
        throw new Error(`Two features have ${name} in their ${key}. Rename one.`);
      merged[name] = value;
    }
  }
  return merged as Merged<Source, Key>;
}
