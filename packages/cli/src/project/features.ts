// Plain JavaScript, because it runs before anything is installed.
import { rmSync } from "node:fs";
import path from "node:path";
import { readTree, writeFile } from "../upgrade/tree.js";
import { leaveOutTables } from "./feature-tables.js";
import { listFeatures, readFeatures, removeFeature } from "./remove-feature.js";
import { findSetting } from "./source-entries.js";

/** The features of a template's tree, without needing it on disk. */
export function featuresIn(tree) {
  return readFeatures([...tree.keys()], (file) => tree.get(file).bytes);
}

export function describeFeatures(features) {
  return features.map(({ name, summary }) => `  ${name.padEnd(15)}${summary}`).join("\n");
}

/** The features with these names. It takes a folder's name too, and any letter case. */
export function findFeatures(features, names) {
  const plain = (name) => name.toLowerCase().replaceAll("-", "").replace("isation", "ization");
  const found = names.map((name) => {
    const feature = features.find((it) => [it.name, it.folder].map(plain).includes(plain(name)));
    if (feature) return feature;
    throw new Error(
      `There is no feature named ${name}. These exist:\n${describeFeatures(features)}`,
    );
  });
  return [...new Set(found)];
}

/** `chosen` with all that they require, each after its own requirements. */
export function withRequired(features, chosen) {
  const required = (it) => withRequired(features, findFeatures(features, it.requires));
  return [...new Set(chosen.flatMap((it) => [...required(it), it]))];
}

/** The text of cruz.config.ts with an opt-in feature on. */
export function switchOn(config, name) {
  const editAt = (at, old, text) => config.slice(0, at) + config.slice(at).replace(old, text);
  const [section, setting] = [name, `${name}.enabled`].map((it) => findSetting(config, it));
  if (setting) return editAt(setting, /^enabled: false/, "enabled: true");
  if (section) return editAt(section, "{", "{ enabled: true,");
  return config.replace(
    /defineConfig\(\{(\r?\n)?/,
    (_, end = "\n") => `defineConfig({${end}  ${name}: { enabled: true },${end}`,
  );
}

/** Makes the new project in `root` as if it had never had the features that `isKept` rejects. */
export function keepFeatures(root, isKept) {
  const unwanted = listFeatures(root).filter((it) => !isKept(it));
  if (unwanted.length === 0) return;
  const before = readTree(root);
  const after = new Map(before);
  leaveOutTables(
    after,
    unwanted.map((it) => it.folder),
  );
  for (const file of before.keys()) if (!after.has(file)) rmSync(path.join(root, file));
  for (const [file, entry] of after) if (entry !== before.get(file)) writeFile(root, file, entry);
  for (const feature of unwanted)
    removeFeature(root, feature, { keepsTables: false, isRecorded: false });
}
