// The optional features, each as its feature.json describes it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";

export interface Feature {
  /** Its key in cruz.config.ts. */
  name: string;
  /** One line, for someone who is choosing features. */
  summary: string;
  /** The features that it cannot work without. */
  requires: string[];
  /** Whether a project gets it only by asking. */
  optIn?: boolean;
  /** Under both server/ and app/routes/. */
  folder: string;
  doc: string;
  /** The exports and keys that register it, and its settings in shared sections, such as `quotas.apiKeys`. */
  entries: string[];
  /** Its files elsewhere. */
  paths: string[];
  packages: string[];
  scripts?: string[];
  /** Its credentials for programs, which `users:logout --keys` deletes, or updates with `set`. */
  keys?: { label: string; table: string; set?: string };
  /** What users lose with it. */
  loss?: {
    text: string;
    /** A query that counts them as `n`. */
    count?: string;
    /** For a login method: the condition that `person`, a row of `identities`, can log in with it. */
    logsIn?: string;
  };
}

export function featuresIn(tree: Map<string, { bytes: Buffer }>): Feature[] {
  return [...tree]
    .flatMap(([file, { bytes }]) => {
      const folder = /^server\/([^/]+)\/feature\.json$/.exec(file)?.[1];
      const defaults = { folder, summary: "", requires: [], entries: [], paths: [], packages: [] };
      return folder ? ({ ...defaults, ...JSON.parse(String(bytes).trim()) } as Feature) : [];
    })
    .toSorted((a, b) => a.name.localeCompare(b.name, "en"));
}

/** Those of the project in `root`. */
export function listFeatures(root: string): Feature[] {
  const files = readdirSync(path.join(root, "server"))
    .map((folder) => `server/${folder}/feature.json`)
    .filter((file) => existsSync(path.join(root, file)));
  return featuresIn(new Map(files.map((it) => [it, { bytes: readFileSync(path.join(root, it)) }])));
}

export function describeFeatures(features: Feature[]): string {
  return features.map(({ name, summary }) => `  ${name.padEnd(15)}${summary}`).join("\n");
}

/** The features with these names. It takes a folder's name too, and any letter case. */
export function findFeatures(features: Feature[], names: string[]): Feature[] {
  const plain = (name: string) =>
    name.toLowerCase().replaceAll("-", "").replace("isation", "ization");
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
export function withRequired(features: Feature[], chosen: Feature[]): Feature[] {
  const required = (it: Feature) => withRequired(features, findFeatures(features, it.requires));
  return [...new Set(chosen.flatMap((it) => [...required(it), it]))];
}
