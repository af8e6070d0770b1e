import path from "node:path";
import type { Plugin } from "vite";
import { listFeatures } from "../project/features.ts";

const STAND_IN = "\0switched-off:";

/**
 * Keeps the opt-in features that are off out of the build. No source is edited: the files that list
 * every feature get an empty stand-in for its registration, and any other import gets the real thing.
 */
export function leaveOutOptIns(root: string, config: object): Plugin {
  const isOn = (name: string) => (Reflect.get(config, name) as { enabled?: boolean }).enabled;
  const features = listFeatures(root);
  const off = features.filter((it) => it.optIn && !isOn(it.name));
  for (const { name, requires } of process.env.TEST_OPT_INS ? [] : features) {
    const lacking = isOn(name) && requires.find((it) => !isOn(it));
    if (lacking) throw new Error(`Fix cruz.config.ts: ${name} needs ${lacking} to be enabled too.`);
  }

  const standIns = new Map<string, { importer: string; code: string }>();
  for (const { folder, entries, paths } of off) {
    const file = `${root}/server/${folder}/feature.ts`;
    const empty = entries
      .filter((it) => it.endsWith("Feature"))
      .map((it) => `export const ${it} = () => ({});`);
    standIns.set(file, { importer: "server/features.ts", code: empty.join(" ") });
    for (const it of [`messages/${folder}`, ...paths])
      standIns.set(`${root}/${it}/en.ts`, {
        importer: "messages/index.ts",
        code: "export const m = {};",
      });
  }

  return {
    name: "leave-out-opt-ins",
    enforce: "pre",
    apply: "build",
    resolveId(source, importer = "") {
      const file = path.posix.join(path.posix.dirname(importer), source);
      const standIn = standIns.get(file);
      return standIn && importer === `${root}/${standIn.importer}` ? STAND_IN + file : null;
    },
    load: (id) => (id.startsWith(STAND_IN) ? standIns.get(id.slice(STAND_IN.length))?.code : null),
    // So that the bundler drops the real file, unless something uses it.
    transform: (_code, id) => (standIns.has(id) ? { moduleSideEffects: false } : null),
  };
}
